"""Labels that stand among the counts of a frame, as `reset_index` and janitor's tabyl put them."""

import re
from string import ascii_lowercase

import numpy as np
import pandas as pd

from ..._base.labels import names_a_total
from ..._base.messages import InputError, listing, option, phrase, quote
from ..._base.notes import Note
from .margins import names_counts
from .subjects import CATEGORY_WORDS

_NUMBER_HEADING = re.compile(r"X?-?[0-9]+(\.[0-9]+)?|True|False|TRUE|FALSE|NA_?|nan")
_INDEX_HEADING = re.compile(r"Unnamed: 0|index|level_0|\.\.\.1|")
_VARIABLE_HEADING = re.compile(CATEGORY_WORDS.pattern + "|id|code|group|level|sex|size|rating|rank")
_LEVEL_HEADING = re.compile(
    "yes|no|none|never|low|high|small|mild|poor|good|bad|(fe)?male|(wo)?men|control|placebo|left"
    "|(strongly.)?(dis)?agree|better|worse|positive|negative|absent|present|alive|dead|red|north"
)


def labels_as_index(frame: pd.DataFrame) -> tuple[pd.DataFrame, tuple[Note, ...]]:
    """Return the frame with only counts in its columns, and a note if one may yet hold labels."""
    unlabelled = frame.index.name is None and frame.index.dtype.kind in "iu"
    if not unlabelled or len(frame) < 2 or frame.shape[1] < 2 or not frame.columns.is_unique:
        return frame, ()
    if frame.shape[1] == 2:  # without a column of labels, nothing would be left to cross
        first, last = (str(name).casefold() for name in frame.columns)
        if _names_only_counts(last) or (last == "n" and first not in ("y", "j", "p", "o", "s")):
            raise InputError(
                f"{option('counts')} looks like the counts of one variable, "
                f"{quote(frame.columns[0])}. Give a table of two."
            )
        return frame, _first_column_notes(frame) if _VARIABLE_HEADING.fullmatch(first) else ()
    worded = [name for name in frame.columns if _holds_labels(frame[name])]
    if _is_long(frame, worded):
        raise InputError(
            f"{option('counts')} looks like a long table, with labels in "
            f"{listing(frame.columns[:-1])}. Give it as {option('data')}, with two of those "
            f"columns and {option('weights', frame.columns[-1])}."
        )
    first = frame.columns[0]
    if first not in worded and _INDEX_HEADING.fullmatch(str(first)):
        raise _label_error(first)
    if len(worded) == 1 and frame[worded[0]].is_unique and not _is_mostly_numbers(frame[worded[0]]):
        labelled = frame.set_index(worded)
        if _INDEX_HEADING.fullmatch(str(worded[0])):
            labelled = labelled.rename_axis(index=None)
        return labelled, ()
    if worded:
        raise _label_error(worded[0])
    return frame, _first_column_notes(frame)


def _first_column_notes(frame: pd.DataFrame) -> tuple[Note, ...]:
    """Refuse a first column of numbers that plainly holds labels, and note one that may."""
    first, names = frame.columns[0], [str(name).casefold() for name in frame.columns]
    numbered = [bool(_NUMBER_HEADING.fullmatch(str(name))) for name in frame.columns]
    inner = numbered[: -1 if names_a_total(frame.columns[-1]) else None]
    if not inner[0] and sum(inner) >= 2 and inner == sorted(inner):
        raise _label_error(first)
    numbers = frame.apply(pd.to_numeric, errors="coerce").astype(float)
    values = numbers.iloc[:, 0].dropna().to_numpy()
    if numbered[0] or len(values) < 2:
        return ()
    steps, gaps = np.diff(values), np.diff(np.sort(values))
    in_order = (steps > 0).all() or (steps < 0).all()
    regular = np.ptp(gaps) == 0 < gaps[0] if len(gaps) > 1 else set(values) in ({0, 1}, {1, 2})
    apart = np.abs(numbers.to_numpy()[:, 1:] - values.mean()) > 10 * np.ptp(values) + 100
    far = gaps.all() and apart.all()
    # A crosstab keeps the name of its columns when its index is reset.
    was_index = frame.columns.name is not None and bool(in_order or (steps >= 0).all())
    if _are_level_names(names):
        plain, possible = False, far or was_index or (regular and len(gaps) > 1 and gaps[0] == 1)
    else:
        named = bool(_VARIABLE_HEADING.fullmatch(names[0].removesuffix("s")))
        plain = was_index or bool((in_order and regular) or (named and (regular or far)))
        possible = named or regular or far or (len(gaps) > 1 and in_order)
    if plain:
        raise _label_error(first)
    note = f"The column {quote(first)} was counted. If it holds labels, {_move(first)}."
    return (Note(note, "possible_labels"),) if possible else ()


def _are_level_names(names: list[str]) -> bool:
    """Whether the first heading is of a kind with the rest: a, b, c; week1, week2; low, high."""
    stems = {re.sub("[0-9]+$|[ _.][a-z]$", "", name) for name in names}
    lettered = "".join(names) in ascii_lowercase
    return lettered or len(stems) == 1 or bool(_LEVEL_HEADING.fullmatch(names[0]))


def _holds_labels(column: pd.Series) -> bool:
    if isinstance(column.dtype, pd.CategoricalDtype) or column.dtype.kind in "bmM":
        return True
    return column.dtype.kind not in "iuf" and not _reads_as_number(column).all()


def _reads_as_number(column: pd.Series) -> pd.Series:
    return pd.to_numeric(column.dropna().astype(str), errors="coerce").notna()


def _is_mostly_numbers(column: pd.Series) -> bool:
    """Whether it may hold counts of which a few were blanked out as "<5"."""
    return column.dtype.name != "category" and bool(_reads_as_number(column).mean() >= 0.5)


def _is_long(frame: pd.DataFrame, worded: list[object]) -> bool:
    labels, last = frame.iloc[:, :-1], frame.columns[-1]
    if last in worded:
        return False
    sizes = labels.astype(str).nunique(dropna=False)
    repeats = bool((sizes < len(frame)).all())
    if names_counts(last):  # but "n" may be the level beside "y"
        return repeats or _names_only_counts(last)
    full = sizes.astype(float).prod() == len(frame)
    partial = len(frame) >= 5 and len(sizes) <= 4 and (sizes <= 0.6 * len(frame)).all()
    # Headings that are all numbers, or an index such as the ages 18 to 89, are a crosstab's labels.
    numbered = all(_NUMBER_HEADING.fullmatch(str(name)) for name in frame.columns)
    own_index = frame.index[0] > 1 and (np.diff(frame.index) == 1).all()
    partial = partial and bool(worded or not (numbered or own_index))
    if (full or partial) and (sizes > 1).all() and not labels.astype(str).duplicated().any():
        return True
    # groupby().size() calls its counts 0.
    unnamed = last == 0 and all(isinstance(name, str) for name in labels.columns)
    return repeats and (unnamed or (bool(worded) and len(sizes) == 2))


def _names_only_counts(name: object) -> bool:
    return str(name).casefold() in ("count", "freq")


def _label_error(name: object) -> InputError:
    plain = phrase(".to_numpy()", r="unname(as.matrix())")
    return InputError(
        f"In {option('counts')}, the column {quote(name)} looks like labels, not counts. If so, "
        f"{_move(name)}. If it does hold counts, give the bare numbers with {plain}."
    )


def _move(name: object) -> str:
    return phrase(
        f"make it the index with .set_index({quote(name)})",
        r="make it the row names and remove the column",
    )
