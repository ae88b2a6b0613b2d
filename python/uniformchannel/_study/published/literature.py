"""The small collections of earlier papers, counted from their authors' files."""

import warnings
from pathlib import Path
from typing import Any
from zipfile import ZipFile

import numpy as np
import pandas as pd

from ..._base.messages import require
from ..folders import Values, sample_values
from ..records import Record, tally
from .downloads import Files

_PAPER = "catsoliveira/UCM_CausalInferenceModel"
_CREDITS = {
    "adult": "Adult, UCI Machine Learning Repository",
    "inflammation": "Acute Inflammations (Czerniak), UCI Machine Learning Repository",
    "bridges": "Pittsburgh Bridges (Reich and Fenves), UCI Machine Learning Repository",
    "horse": "Horse Colic (McLeish and Cecile), UCI Machine Learning Repository",
    "abalone": "Abalone, UCI Machine Learning Repository",
    "month": "Daily temperatures in Furtwangen (Janzing), pair 42 of the Tübingen pairs",
}
TUEBINGEN_CREDIT = "Tübingen pairs (Mooij et al. 2016), as copied in the Causal Discovery Toolbox"
_OCCUPATIONS = {
    "admin": "Adm-clerical",
    "armed forces": "Armed-Forces",
    "blue collar": "Craft-repair Farming-fishing Handlers-cleaners Machine-op-inspct "
    "Transport-moving",
    "other": "Protective-serv Tech-support",
    "professional": "Prof-specialty",
    "sales": "Sales",
    "service": "Other-service Priv-house-serv",
    "white collar": "Exec-managerial",
}
_WORK_CLASSES = {
    "private": "Private",
    "public servant": "Federal-gov Local-gov State-gov",
    "self-employed": "Self-emp-inc Self-emp-not-inc",
    "unemployed": "Never-worked Without-pay",
}
_MONTH_ENDS = (31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334)  # the paper ignores leap years
_INFLAMMATION = ("y->x", "y->x", "inconclusive", "inconclusive")  # three rows of Table 2 end so
_TABLE_2 = {  # X, Y, the truth, then the published verdicts of UCM, DC and HCR
    "adult-occupation-income": ("occupation", "income", "x->y", "wrong model", "x->y", "x->y"),
    "adult-workclass-income": ("workclass", "income", "x->y", "wrong model", "x->y", "x->y"),
    "inflammation-lumbar": ("bladder inflammation", "lumbar pain", *_INFLAMMATION),
    "inflammation-nausea": ("bladder inflammation", "nausea", *_INFLAMMATION),
    "inflammation-burning": ("bladder inflammation", "burning of urethra", *_INFLAMMATION),
    "bridges-material-lanes": ("material", "lanes", "x->y", "x->y", "y->x", "x->y"),
    "bridges-purpose-type": ("purpose", "type", "x->y", "wrong model", "y->x", "x->y"),
    "month-temperature": ("month", "temperature", "x->y", "x->y", "x->y", "y->x"),
    "horse-abdomen-lesion": ("abdomen", "surgical lesion", "x->y", "wrong model", "x->y", "x->y"),
}
_FEW_VALUES = {  # the number in Tübingen, then that in the copy, the cause and the effect
    33: (33, "alcohol", "mean corpuscular volume"),
    36: (36, "alcohol", "aspartate aminotransferase"),
    70: (66, "parameter", "answer"),
    99: (94, "SES", "language score"),
}


def paper_records(files: Files) -> list[Record]:
    """Return Table 2 of Figueiredo and Oliveira (2023), with their verdicts as "published"."""
    frames, records = _paper_frames(files), []
    for name, (x, y, truth, *verdicts) in _TABLE_2.items():
        study = name.partition("-")[0]
        records.append(
            {
                **_record(name, frames[study], x, y, study, _CREDITS[study]),
                "truth": truth,
                "cyclic": "x" if study == "month" else None,
                "published": dict(zip(("ucm", "dc", "hcr"), verdicts, strict=True)),
            }
        )
    return records


def catpairs_records(files: Files) -> list[Record]:
    """Return CatPairs (Ni 2022), whose frames have the cause first."""
    pairs, records = _r_data(files.one("cran/COLP", "data/CatPairs.RData"))["CatPairs"], []
    for number, (frame, source) in enumerate(zip(pairs["data"], pairs["source"], strict=True), 1):
        study = str(source).replace("\ufeff", "")
        credit = f"{study}, as prepared for CatPairs in the R package COLP (Ni 2022)"
        x, y = frame.columns
        records.append(_record(f"catpairs-{number:02}", frame, x, y, study, credit))
    return records


def other_real_records(files: Files) -> list[Record]:
    """Return pairs used by Peters et al. (2011), Cai et al. (2018) and Mooij et al. (2016)."""
    abalone = _r_data(files.one("cran/AppliedPredictiveModeling", "data/abalone.RData"))["abalone"]
    abalone = abalone.rename(columns={"Type": "sex", "LongestShell": "length"})
    abalone = abalone.rename(columns=str.lower)
    bridges = _paper_frames(files)["bridges"].rename(columns=str.capitalize)
    bridges["Span"] = pd.Categorical(bridges["Span"], ["SHORT", "MEDIUM", "LONG"])
    records = [
        _record(f"{study}:{x}|{y}", frame, x, y, study, _CREDITS[study])
        for study, frame, causes, effects in (
            ("abalone", abalone, ["sex"], ["length", "diameter", "height"]),
            ("bridges", bridges, ["Erected", "Material"], ["Span"]),
        )
        for x in causes
        for y in effects
    ]
    values = tuebingen_values(files)
    for number, (copy, x, y) in _FEW_VALUES.items():
        frame = pd.DataFrame(dict(zip((x, y), values[f"pair{copy}"](), strict=True)))
        study = "liver disorders" if x == "alcohol" else None
        records.append(_record(f"pair{number:04}", frame, x, y, study, TUEBINGEN_CREDIT))
    return records


def tuebingen_values(files: Files) -> Values:
    """Return the cause and the effect of 99 pairs, which this copy numbers in its own way."""
    repository = "FenTechSolutions/CausalDiscoveryToolbox"
    return sample_values(files.one(repository, "cdt/data/resources/Tuebingen_pairs.csv"))


def _record(name: str, frame: Any, x: str, y: str, study: str | None, source: str) -> Record:
    about = {"id": name, "truth": "x->y", "study": study, "source": source}
    return {**about, **tally(frame[x], frame[y])}


def _paper_frames(files: Files) -> dict[str, pd.DataFrame]:
    with ZipFile(files.one(_PAPER, "real_data.zip")) as archive:

        def read(name: str, separator: str, columns: dict[int, str], **how: Any) -> pd.DataFrame:
            with archive.open(f"real_data/{name}") as stream:
                frame = pd.read_csv(stream, sep=separator, header=None, na_values="?", **how)
            return frame[list(columns)].rename(columns=columns)

        signs = {1: "nausea", 2: "lumbar pain", 5: "burning of urethra", 6: "bladder inflammation"}
        parts = {3: "erected", 4: "purpose", 6: "lanes", 9: "material", 10: "span", 12: "type"}
        work = {1: "workclass", 6: "occupation", 14: "income"}
        adult = read("adult.csv", ",", work, skiprows=1).dropna()
        days = read("pair0042.txt", "\t", {0: "day", 1: "temperature"}).round()
        return {
            "adult": adult.assign(
                occupation=_merged(adult["occupation"], _OCCUPATIONS),
                workclass=_merged(adult["workclass"], _WORK_CLASSES),
            ),
            "inflammation": read("diagnosis.txt", "\t", signs),
            "bridges": read("bridges.txt", ",", parts),
            "month": days.assign(month=np.searchsorted(_MONTH_ENDS, days["day"]) + 1),
            "horse": read("horse_colic.csv", ";", {0: "abdomen", 1: "surgical lesion"}),
        }


def _merged(column: pd.Series, groups: dict[str, str]) -> pd.Series:
    return column.map({old: new for new, members in groups.items() for old in members.split()})


def _r_data(path: Path) -> dict[str, Any]:
    with warnings.catch_warnings(action="ignore"):  # about encodings that these files do not state
        return require("rdata", "Reading this collection").read_rda(path)
