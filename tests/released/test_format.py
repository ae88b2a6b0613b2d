"""The form in which results are saved today."""

import copy
import copyreg
import inspect
import pickle
import pickletools
import runpy
from dataclasses import dataclass, field, fields, is_dataclass
from pathlib import Path
from types import SimpleNamespace

import joblib
import pandas as pd
import pytest

import uniformchannel as uc
from uniformchannel._base.notes import restored_notes
from uniformchannel._base.saved_names import PRIVATE_CLASSES, private_name, saved_class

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
    assert {"uniformchannel _saved_object", "DirectionResult", "Channel", "format_version"} <= named


@pytest.mark.parametrize("name", [n for n in uc.__all__ if inspect.isclass(getattr(uc, n))])
def test_the_source_of_a_public_class_can_be_found(name):
    assert f"class {name}(" in inspect.getsource(getattr(uc, name)).replace(":", "(")


def classes_in(value):
    """Yield the class of a value, and those of everything that pickle would save with it."""
    yield type(value)
    if isinstance(value, pd.DataFrame):
        held = [value.attrs, *value.to_numpy(object).ravel()]
    elif isinstance(value, dict):
        held = [*value, *value.values()]
    elif isinstance(value, list | tuple):
        held = value
    elif is_dataclass(value):
        held = [getattr(value, each.name) for each in fields(value)]
    else:
        held = []
    for item in held:
        yield from classes_in(item)


def subclasses(cls):
    return {cls}.union(*map(subclasses, cls.__subclasses__()))


def test_every_private_class_that_is_saved_is_in_the_table(results):
    public = {getattr(uc, name) for name in uc.__all__}
    reached = {*classes_in(results), *subclasses(uc.InputError)} - public
    private = {cls for cls in reached if cls.__module__.startswith("uniformchannel.")}
    assert len(private) > 5
    assert [cls for cls in private if private_name(cls) is None] == []


@pytest.mark.parametrize("name", PRIVATE_CLASSES)
def test_the_table_says_where_each_class_is_defined(name):
    assert private_name(saved_class(name)) == name


def test_other_public_classes_are_saved_by_name_too(bridges_csv):
    note = uc.Note("Few rows.", "sparse_table")
    for original in (note, uc.DataFile(bridges_csv), uc.CdtModel(prior=0.6)):
        saved = pickle.dumps(original)
        assert type(original).__module__.encode() not in saved
        assert type(pickle.loads(saved)) is type(original)
    loaded = pickle.loads(pickle.dumps(note))
    assert (loaded, loaded.kind) == ("Few rows.", "sparse_table")


def test_a_missing_dependency_keeps_its_fields():
    error = pickle.loads(pickle.dumps(uc.MissingDependencyError("Install it.", name="pooch")))
    assert (str(error), error.msg, error.name) == ("Install it.", "Install it.", "pooch")


def test_notes_get_their_kinds_back():
    texts = ["Dropped 3 rows with a missing value.", "The table is sparse."]
    assert [note.kind for note in restored_notes(texts)] == ["dropped_rows", "other"]
    assert [note.kind for note in restored_notes(texts, ["a", "b"])] == ["a", "b"]
    assert restored_notes([uc.Note(texts[0], "own")])[0].kind == "own"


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
