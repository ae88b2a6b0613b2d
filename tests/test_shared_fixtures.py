import json
import re
from collections.abc import Mapping

import numpy as np
import pandas as pd
import pytest

import fixture_cases
import uniformchannel as uc

FILES = {path.name: path for path in fixture_cases.FOLDER.iterdir() if path.name != "README.md"}
CASES = [
    json.loads(line) for path in FILES.values() for line in path.read_text("utf-8").splitlines()
]


def arguments(given):
    if "counts" in given:
        return {"counts": pd.DataFrame(given["counts"], given["x_levels"], given["y_levels"])}
    return given


def value_at(result, path):
    if path.startswith("has_note."):
        return path.removeprefix("has_note.") in result.to_dict()["note_kinds"]
    for name in path.split("."):
        result = result[name] if isinstance(result, Mapping) else getattr(result, name)
    return result


def matches(found, expected, tolerance):
    if isinstance(expected, list):
        found = list(found)
        return len(found) == len(expected) and all(
            matches(*pair, tolerance) for pair in zip(found, expected, strict=True)
        )
    if expected is None:
        return pd.isna(found)
    if isinstance(expected, str | bool):
        return found == expected
    return np.abs(found - expected) <= tolerance * (abs(expected) or 1)


@pytest.mark.parametrize("case", sorted(CASES, key=lambda c: c["id"]), ids=lambda case: case["id"])
def test_case(case):
    assert set(case) - {"expect", "error", "tolerance"} == {"id", "function", "input", "options"}
    function = getattr(uc, case["function"])
    if "error" in case:
        with pytest.raises(ValueError, match=re.escape(case["error"])):
            function(**arguments(case["input"]), **case["options"])
        return
    result = function(**arguments(case["input"]), **case["options"])
    assert case["expect"]
    for path, expected in case["expect"].items():
        found = value_at(result, path)
        assert matches(found, expected, case.get("tolerance", 1e-9)), (path, found, expected)


def test_every_recorded_statistic_has_its_case():
    recorded = json.loads(fixture_cases.RECORDED.read_text())
    assert set(recorded) == {case["id"] for case in CASES if "tolerance" in case}


def test_files_are_what_the_reference_gives():
    assert {
        name: path.read_text("utf-8") for name, path in FILES.items()
    } == fixture_cases.contents()
    assert len({case["id"] for case in CASES}) == len(CASES)


def test_r_package_has_the_same_version():
    description = (fixture_cases.FOLDER.parent / "DESCRIPTION").read_text()
    assert f"\nVersion: {uc.__version__}\n" in description
