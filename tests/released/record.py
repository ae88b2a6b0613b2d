"""Record the installed release in a folder: its interface, and results with their values."""

import contextlib
import inspect
import io
import json
import pickle
import re
import sys
import tempfile
from functools import cache
from importlib.metadata import entry_points
from pathlib import Path

import pandas as pd

import uniformchannel as uc

BRIDGES = {"x": "material", "y": "lanes", "data": uc.load_example("bridges")}
WINDS = [[50, 20, 9, 4], [6, 61, 18, 10], [12, 3, 44, 21]]
SMALL_FILE = "a;b\nu;1\nv;2\nv;-\n"
ROWS = pd.read_csv(Path(__file__).parent / "rows.csv")
SURVEY = {"sampling_weights": "w", "cluster": "school", "sampling_strata": "region"}
VARIANTS = {
    "number": {"y": "size", "numeric": "size"},
    "strata": {"y": "b", "given": "z"},
    "survey": {"y": "b", **SURVEY},
    "all_three": {"y": "size", "numeric": "size", "given": "z", **SURVEY},
}
ANSWERS = ("infer_direction", "uniformity_test", "direction_posterior", "predict_direction")


def interface():
    return {*names(), *keys(), *flags()}


def names():
    for name in uc.__all__:
        thing = getattr(uc, name)
        yield f"name {name}"
        if callable(thing):
            yield from arguments(name, thing)
        if inspect.isclass(thing) and not issubclass(thing, Exception):
            for member, value in inspect.getmembers(thing):
                if not member.startswith("_"):
                    yield f"member {name}.{member}"
                    if inspect.isfunction(value):
                        yield from arguments(f"{name}.{member}", value)


def arguments(name, function):
    # Users build only these classes themselves.
    if inspect.isclass(function) and name not in ("DataFile", "Pair", "Scores"):
        return
    for position, argument in enumerate(inspect.signature(function).parameters.values()):
        if argument.name.startswith("_") or argument.kind.name.startswith("VAR_"):
            continue
        line = f"argument {name} {argument.name}"
        if argument.kind is not argument.KEYWORD_ONLY:
            line += f" at {position}"
        yield line if argument.default is argument.empty else f"{line} = {argument.default!r}"


def keys():
    def paths(path, value):
        if isinstance(value, list):
            yield from paths(path, value[0]) if value else ()
        elif isinstance(value, dict):
            for key, item in value.items():
                yield f"key {path}.{key}"
                yield from paths(f"{path}.{key}", item)

    for name, result in usual_results().items():
        is_frame = isinstance(result, pd.DataFrame)
        yield from paths(name, result.to_dict("records") if is_frame else result.to_dict())


def flags():
    for command in re.findall(r"^    ([a-z]+)\b", help_text(), re.MULTILINE):
        usage = help_text(command).partition("\n\n")[0]
        yield from (f"flag {command} {flag}" for flag in re.findall(r"(?<![\w-])--[a-z-]+", usage))


def help_text(*command):
    (script,) = entry_points(group="console_scripts", name="uniformchannel")
    with contextlib.redirect_stdout(io.StringIO()) as text, contextlib.suppress(SystemExit):
        script.load()([*command, "--help"])
    return text.getvalue()


@cache
def usual_results():
    """Return the results whose JSON keys are part of the interface."""
    frame = uc.simulate(levels=(3, 4), n=3000, rng=1).to_frame().assign(z=lambda f: f["y"] % 2)
    of_a_pair = (
        *(uc.count_table, uc.infer_direction, uc.uniformity_test, uc.fit_channel),
        *(uc.direction_posterior, uc.fit_hcr, uc.compare, uc.predict_direction),
    )
    return {
        **{function.__name__: function(**BRIDGES) for function in of_a_pair},
        "scan": uc.scan(frame, posterior=True),
        "learn_graph": uc.learn_graph(frame),
        "simulate": uc.simulate(levels=(3, 4), n=20, rng=1),
        "study": uc.study(uc.generate_pairs(count=4, n=200), methods=["ucm", "dc"]),
        "fit_predictor": uc.fit_predictor(uc.generate_pairs(count=24, levels=(3, 3), n=300)),
        **{
            f"{name}_{variant}": getattr(uc, name)("a", data=ROWS, **options)
            for variant, options in VARIANTS.items()
            for name in ("count_table", *ANSWERS)
        },
        "shift_channel": uc.fit_channel("a", "size", data=ROWS, numeric="size"),
        "tilt_channel": uc.fit_channel("size", "a", data=ROWS, numeric="size"),
        "survey_channel": uc.fit_channel("a", "b", data=ROWS, **SURVEY),
    }


def rarer_results(folder):
    grades = pd.Categorical(["low", "high", "mid"] * 9, ["low", "mid", "high", "top"], ordered=True)
    holder = pd.DataFrame({"a": [1]})
    holder.attrs["result"] = uc.uniformity_test(counts=WINDS)
    dated = ROWS.assign(day=pd.Timestamp("2020-01-01") + pd.to_timedelta(ROWS["size"], "D"))
    four_columns = ROWS[["a", "b", "z", "size"]]
    predictor = usual_results()["fit_predictor"]
    return {
        "dates": uc.infer_direction("a", "day", data=dated, numeric="day"),
        "weights_alone": uc.infer_direction("a", "b", data=ROWS, sampling_weights="w"),
        "strata_survey": uc.infer_direction("a", "b", data=ROWS, given="z", **SURVEY),
        "strata_bootstrap": uc.infer_direction(
            "a", "b", data=ROWS, given="z", pvalue="bootstrap", n_resamples=99
        ),
        "own_prediction": uc.predict_direction(**BRIDGES, predictor=predictor),
        "scan_number": uc.scan(four_columns, numeric="size", posterior=True),
        "scan_strata": uc.scan(four_columns, numeric="size", given="z"),
        "compare_number": uc.compare("a", "size", data=ROWS, numeric="size"),
        "graph_bootstrap": uc.learn_graph(ROWS[["a", "b", "z"]], n_bootstrap=5),
        "mixed_pair": next(iter(uc.generate_pairs(mixed=True, count=1, n=40))),
        "cyclic": uc.infer_direction(counts=WINDS, cyclic="both"),
        "bootstrap": uc.infer_direction(**BRIDGES, pvalue="bootstrap", n_resamples=99),
        "arbitrary": uc.fit_channel(**BRIDGES, model="arbitrary"),
        "ordered": uc.count_table(grades, [True, False, False] * 8 + [None] * 3),
        "counterfactual": uc.fit_channel(**BRIDGES).counterfactual("steel", 4, "wood"),
        "scores": uc.Scores(1.5, 2.5, better="smaller", note="A note."),
        "pair": uc.Pair("winds", WINDS, "x->y"),
        "collection": study_of_collection(folder),
        "holder": holder,
        "error": error_of(lambda: uc.infer_direction(counts=WINDS, alpha=2)),
        "not_categorical": error_of(lambda: uc.count_table(range(500), [0, 1] * 250)),
        "not_numeric": error_of(lambda: uc.count_table(**BRIDGES, bins={"material": 2})),
        "unordered": error_of(lambda: uc.count_table(**BRIDGES, cyclic="material")),
        "missing_dependency": uc.MissingDependencyError("Install it."),
    }


def study_of_collection(folder):
    return uc.study(folder / "pairs.jsonl", methods=["ucm", "dc"])


def error_of(call):
    try:
        call()
    except uc.InputError as error:
        return error
    raise AssertionError("no error was raised")


def values(result):
    if isinstance(result, Exception):
        return {"class": type(result).__name__, "message": str(result)}
    if isinstance(result, pd.DataFrame):
        held = {k: v.to_dict() for k, v in result.attrs.items() if hasattr(v, "to_dict")}
        return {"rows": json.loads(result.to_json(orient="records")), **held}
    return result.to_dict()


def record_results(folder, protocol=5):
    results = usual_results() | rarer_results(folder) | {"paper": uc.reproduce_paper()}
    # Reading the values first fills every cache, as it is in a result that has been printed.
    (folder / "more.json").write_text(json.dumps({k: values(r) for k, r in results.items()}))
    (folder / f"more.{protocol}.pickle").write_bytes(pickle.dumps(results, protocol))
    results["fit_predictor"].save(folder / "predictor.json")


def record_data_file(folder):
    """Pickle a file by a relative path, so that a test can put the same file in its place."""
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        Path("rows.csv").write_text(SMALL_FILE)
        saved = pickle.dumps(uc.DataFile("rows.csv", delimiter=";", missing=["-"]))
    (folder / "data-file.pkl").write_bytes(saved)


if __name__ == "__main__":
    release = Path(sys.argv[1])
    (release / "interface.txt").write_text("\n".join(sorted(interface())) + "\n", "utf-8")
    record_results(release)
    record_data_file(release)
