"""The form in which results are saved today."""

import copy
import copyreg
import pickle
import pickletools
import runpy
from dataclasses import dataclass, field
from pathlib import Path
from types import SimpleNamespace

import joblib
import pytest

import uniformchannel as uc

HERE = Path(__file__).parent
record = SimpleNamespace(**runpy.run_path(str(HERE / "record.py")))


@dataclass(frozen=True, repr=False)
class OwnScores(uc.Scores):
    extra: dict = field(default_factory=dict)


class SlottedScores(uc.Scores):
    __slots__ = ("seconds",)


@pytest.fixture(autouse=True)
def own_pickling(monkeypatch):
    """Importing Dask's scheduler takes over the pickling of every exception class."""
    for kind in [kind for kind in copyreg.dispatch_table if issubclass(kind, BaseException)]:
        monkeypatch.delitem(copyreg.dispatch_table, kind)


@pytest.fixture(scope="module")
def results():
    return record.usual_results() | record.rarer_results(HERE / "2576a21")


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_a_pickle_names_no_private_module_and_keeps_the_values(results, protocol):
    for name, result in results.items():
        expected = record.values(result)
        saved = pickle.dumps(result, protocol)
        assert b"uniformchannel." not in saved, name
        loaded = pickle.loads(saved)
        assert (type(loaded), record.values(loaded)) == (type(result), expected)


def test_classes_go_by_their_public_names(results):
    named = {word for _, word, _ in pickletools.genops(pickle.dumps(results["cyclic"], 2))}
    assert {"uniformchannel DirectionResult", "uniformchannel Channel", "format_version"} <= named


def test_an_error_keeps_its_fields(results):
    error = results["not_categorical"]
    assert vars(pickle.loads(pickle.dumps(error))) == vars(error) != {}


def test_cached_values_are_not_saved():
    for result in (uc.simulate(n=10_000, rng=0), uc.infer_direction(**record.BRIDGES)):
        size = len(pickle.dumps(result))
        result.to_dict()
        assert len(pickle.dumps(result)) == size < 10_000


@pytest.mark.parametrize(
    "again", [copy.copy, copy.deepcopy, lambda result: pickle.loads(pickle.dumps(result, 4))]
)
def test_copies_are_whole_and_read_only(results, again):
    result = again(results["cyclic"])
    assert result.to_dict() == results["cyclic"].to_dict()
    for array in (result.table.counts, result.xy.channel.matrix):
        with pytest.raises(ValueError, match="read-only"):
            array[0, 0] = 0


def test_results_go_to_workers_and_back(results):
    work = joblib.delayed(uc.infer_direction)(counts=results["count_table"])
    first, _ = joblib.Parallel(n_jobs=2)([work, work])
    assert first.to_dict() == results["infer_direction"].to_dict()


def test_a_subclass_keeps_its_class_and_its_own_values(results):
    loaded = pickle.loads(pickle.dumps(OwnScores(1, 2, extra={"tables": [results["ordered"]]})))
    assert (type(loaded), loaded.forced) == (OwnScores, "y->x")
    assert loaded.extra["tables"][0].to_dict() == results["ordered"].to_dict()
    slotted = SlottedScores(1, 2)
    slotted.seconds = 3
    assert pickle.loads(pickle.dumps(slotted)).seconds == 3


def test_a_later_format_is_refused():
    saved = pickle.dumps(uc.Scores(1.0, 2.0), 0).replace(b"\nI2\n", b"\nI3\n")
    with pytest.raises(uc.InputError, match="Scores was saved in format 3.*Upgrade"):
        pickle.loads(saved)


@pytest.mark.parametrize("name", ["pair", "posterior", "fit", "compare", "hcr"])
def test_json_states_the_format_once(command, bridges_csv, name):
    done = command(name, bridges_csv, "material", "lanes", "--json")
    assert (done.json()["format_version"], done.out.count("format_version")) == (2, 1)
