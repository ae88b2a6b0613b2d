"""SPSS, Stata and SAS files, with their value labels."""

import mmap
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..._base.labels import as_label, as_labels
from ..._base.messages import InputError, option, quote, require
from ..._base.notes import Note
from ..._base.table import Label
from ..file_options import Settings
from ..value_labels import is_mostly_unlabelled, with_value_labels
from .decoding import code_page, encoding_note
from .numbers import parse_number
from .reader import Reader
from .spelling import tidy
from .spss_weight import weight_variable
from .stored_values import are_durations, before_truncation, holds_times_of_day


class LabelledReader(Reader):
    def __init__(self, path: Path, settings: Settings, extension: str) -> None:
        self._path, self._extension, self._shown = path, extension, settings["shown_name"]
        self._encoding, self._is_encoding_guessed = settings["encoding"], False
        if extension == "xport":
            _check_one_member(path, settings)
        declared = {"user_missing": True} if extension == "sav" else {}
        meta = self._read(metadataonly=True, **declared)[1]
        self.columns = list(meta.column_names)
        self._descriptions = meta.column_names_to_labels
        self.saved_weight = weight_variable(path, extension, meta.readstat_variable_types)
        self._missing_ranges = meta.missing_ranges
        self._marks = frozenset(settings["missing"] or ())
        self._scales: dict[str, dict[Label, str]] = {}
        """This holds the labels in use, for each column that is numeric apart from them."""
        self._codes: dict[str, Any] = {}
        self._notes: list[Note] = []

    def batches(self, positions: Sequence[int]) -> Iterator[list[Any]]:
        names = [self.columns[position] for position in positions]
        frame, meta = self._read(usecols=list(dict.fromkeys(names)))
        self._scales, self._codes, self._notes = {}, {}, []
        durations = self._durations([name for name in frame if holds_times_of_day(frame[name])])
        labels, is_sas = meta.variable_value_labels, self._extension in ("xport", "sas7bdat")
        for name, kind in meta.readstat_variable_types.items():
            width = meta.variable_storage_width[name]
            if name in frame and frame[name].dtype.kind == "f":
                if kind == "float":  # The library widens it, so that 0.3 is 0.30000001.
                    frame[name] = frame[name].astype(np.float32)
                elif is_sas and 0 < width < 8:
                    frame[name] = before_truncation(frame[name].to_numpy(), width)
        yield [
            durations[n] if n in durations else self._column(n, frame[n], labels.get(n, {}))
            for n in names
        ]

    def description(self, position: int) -> str | None:
        return self._descriptions.get(self.columns[position])

    def notes(self) -> list[Note]:
        guessed = [encoding_note(str(self._encoding))] if self._is_encoding_guessed else []
        return guessed + super().notes()

    def _read(self, **options: Any) -> tuple[pd.DataFrame, Any]:
        library = require("pyreadstat", "Reading SPSS, Stata and SAS files")
        if self._extension != "por":
            options["encoding"] = self._encoding
        try:
            return getattr(library, f"read_{self._extension}")(str(self._path), **options)
        except (UnicodeDecodeError, library.ReadstatError) as error:
            is_undecoded = isinstance(error, UnicodeDecodeError)
            if self._extension == "por" or not (is_undecoded or "encoding" in str(error)):
                raise
            if self._encoding or not is_undecoded:
                raise InputError(
                    f"{self._shown} has text that is not in the expected encoding. Name the right "
                    f"one with {option('encoding')}, such as cp1252 or latin1."
                ) from error
            # An XPT file does not say what its encoding is.
            self._encoding, self._is_encoding_guessed = code_page(error.object), True
            return self._read(**options)

    def _durations(self, names: list[str]) -> dict[str, np.ndarray]:
        """Return those of these columns that the library has wrapped around at 24 hours."""
        if not names:
            return {}
        stored = self._read(usecols=names, disable_datetime_conversion=True)[0].astype(float)
        marked = stored.isin([parse_number(mark, False) for mark in self._marks])
        stored = stored.mask(marked)
        seconds = stored / 1000 if self._extension == "dta" else stored
        return {
            name: pd.to_timedelta(seconds[name], unit="s").dt.round("us").to_numpy()
            for name in names
            if are_durations(seconds[name]) or marked[name].any()
        }

    def as_codes(self, name: str, array: Any) -> Any:
        """Return the numbers of a numeric column that has a few labels, and any other as it is."""
        if name not in self._scales or not isinstance(array, pd.Categorical):
            return array
        self._note_codes(name)
        return self._codes[name]

    def _column(self, name: str, column: pd.Series, stored: dict[Any, str]) -> Any:
        labels = {as_label(code): text for code, text in stored.items()}
        marked = self._marked_codes(name, labels)
        spans = self._missing_ranges.get(name, [])

        def is_missing(code: Label) -> bool:
            return code in marked or any(span["lo"] <= code <= span["hi"] for span in spans)

        if labels and marked:
            column = column.mask(column.isin(marked & labels.keys()))
        array = with_value_labels(column, labels, is_missing)
        seen = set(as_labels(column.dropna().unique())) if labels else set()
        if is_mostly_unlabelled(seen, set(labels)):
            self._scales[name] = {code: labels[code] for code in sorted(seen & labels.keys())}
            if isinstance(array, pd.Categorical):
                self._codes[name] = np.array(as_labels(column.to_numpy()), float)
            else:
                self._note_codes(name)
        return array

    def _marked_codes(self, name: str, labels: dict[Label, str]) -> set[Label]:
        """Return the codes that the user's missing marks name, by value or by label."""
        by_value = {*self._marks, *(parse_number(mark, False) for mark in self._marks)} - {None}
        by_label = {code for code, text in labels.items() if tidy(text) in self._marks}
        numerals = {code for code in by_label if parse_number(labels[code], False) in labels}
        if numerals - by_value:
            both = {code: labels[code] for code in labels if code in by_value | numerals}
            self._notes.append(
                Note(
                    f"In {quote(name)}, {option('missing')} matches one value by its code and "
                    f"another by its label. Both counted as missing: {_shown(both)}.",
                    "missing_marks",
                )
            )
        return by_value | by_label

    def _note_codes(self, name: str) -> None:
        if labels := self._scales[name]:
            self._notes.append(
                Note(
                    f"In {quote(name)}, labelled codes counted as numbers: {_shown(labels)}. "
                    f"If one stands for no answer, list it in {option('missing')}.",
                    "labelled_codes",
                )
            )


def _shown(labels: dict[Label, str]) -> str:
    return ", ".join(f"{code} ({quote(text)})" for code, text in labels.items())


def _check_one_member(path: Path, settings: Settings) -> None:
    """Refuse several data sets, since the library would read the second's header as rows."""
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
        member = b"HEADER RECORD*******MEMB"
        if data.find(member) != data.rfind(member):
            raise InputError(
                f"{settings['shown_name']} is a SAS XPT file of several data sets. "
                "Export one alone."
            )
