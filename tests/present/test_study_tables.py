"""A study's tables and its plot of intervals, from Python and the command."""

import json
import pickle
import runpy
import shutil
import subprocess
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

import uniformchannel as uc

ROOT = Path(__file__).parents[2]
PAIR = {"counts": [[5, 1, 2], [1, 6, 3]], "truth": "x->y"}
AWKWARD = ["a_b & 50% #1", "[x] $y$ {z}", "*a|b* <i>", '\\end ~^ `c` "q" it\'s --', "χ² é 中"]


def right(table):
    return uc.Scores(1, 0)


def tied(table):
    return uc.Scores(0, 0)


def rows_of(markdown):
    lines = [line for line in markdown.splitlines() if line.startswith("|")]
    return [[cell.strip() for cell in line[1:-1].split(" | ")] for line in lines]


@pytest.fixture(scope="module")
def compared():
    return uc.study([PAIR] * 12, methods={"new": right, "old": tied}, baseline="old")


@pytest.fixture(scope="module")
def awkward():
    return uc.study([PAIR] * 3, methods=dict.fromkeys(AWKWARD, right), baseline=AWKWARD[0])


def test_the_table_has_rounded_figures_and_says_what_they_are(compared):
    text = compared.to_markdown()
    header, _, new, old = rows_of(text)
    assert header[:4] == ["Method", "Pairs", "Ties", "Accuracy (95% interval)"]
    # Wilson's lower limit for 12 of 12 is 12 / (12 + 1.96²), and the sign test gives 2 / 2¹².
    assert new[:4] + new[5:] == ["new", "12", "0", "1.000 (0.758 to 1.000)", "<0.001"]
    low, high = compared.summary.loc[0, ["difference_low", "difference_high"]]
    assert new[4] == f"+0.500 ({low:+.3f} to {high:+.3f})"
    assert old[4:] == ["baseline", "-"]
    assert "A tie counts as half right" in text
    assert "less that of old" in text
    assert "model-labelled" not in text


@pytest.mark.parametrize(
    ("known", "header"),
    [
        ({}, ["Method", "Pairs", "Accuracy (95% interval)"]),
        ({"study": "one"}, ["Method", "Pairs", "Accuracy"]),
        ({"truth": "confounded"}, ["Method", "Confounded pairs", "Names a direction"]),
    ],
)
def test_no_column_is_empty(known, header):
    assert rows_of(uc.study([PAIR | known] * 2, methods=[right]).to_markdown())[0] == header


def test_a_method_that_failed_on_some_pairs_shows_how_many_were_compared():
    pairs = [PAIR, PAIR, PAIR | {"numeric": "y"}]
    header, _, own, _ = rows_of(uc.study(pairs, methods=[right], baseline="dc").to_markdown())
    cells = dict(zip(header, own, strict=True))
    assert (cells["Pairs"], cells["Shared pairs"], cells["Failed"]) == ("3", "2", "0")


def test_a_methods_warning_about_its_fit_stays_with_the_table():
    def fitted(table):
        return right(table)

    fitted.for_study = lambda pairs: ([{}], ["It was fitted on these pairs."])
    assert "It was fitted on these pairs." in uc.study([PAIR], methods=[fitted]).to_latex()


def test_model_labelled_directions_are_declared():
    result = uc.study([PAIR | {"id": "datasets/Titanic:Sex|Survived"}], methods=[right])
    assert "model-labelled" in result.to_markdown()
    assert "model-labelled" in result.to_latex()


@pytest.mark.skipif(not shutil.which("pandoc"), reason="pandoc is absent")
@pytest.mark.parametrize("dialect", ["markdown", "gfm"])
def test_markdown_shows_names_as_they_are(awkward, dialect):
    command = ["pandoc", "-f", dialect, "-t", "plain", "--columns=400"]
    shown = subprocess.check_output(command, input=awkward.to_markdown(), encoding="utf-8")
    assert [name for name in AWKWARD if name not in shown.replace("’", "'")] == []


def test_the_caption_says_that_only_the_tests_are_corrected(awkward):
    assert "for 4 tests. The intervals have no such correction." in awkward.to_markdown()


def test_latex_escapes_names(awkward):
    text = awkward.to_latex()
    assert text.isascii()
    for escaped in (r"a\_b \& 50\% \#1 &", r"{[}x{]} \$y\$ \{z\} &", r"$\chi$$^2$ \'{e} (U+4E2D)"):
        assert f"\n{escaped}" in text


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is absent")
def test_the_latex_compiles_with_booktabs_alone(awkward, tmp_path):
    awkward.to_latex(tmp_path / "table.tex")
    page = (
        r"\documentclass{article}\usepackage{booktabs}\begin{document}\input{table}\end{document}"
    )
    (tmp_path / "page.tex").write_text(page)
    command = ["pdflatex", "-interaction=nonstopmode", "page.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


@pytest.mark.parametrize("path", sorted(ROOT.glob("tests/released/*/more.5.pickle")))
def test_a_study_saved_by_a_release_gives_tables_and_intervals(path, tmp_path):
    saved = pickle.loads(path.read_bytes()).values()
    studies = [result for result in saved if isinstance(result, uc.StudyResult)]
    assert studies
    for result in studies:
        assert (result.baseline, result.provenance) == (None, None)
        assert f"{result.summary['accuracy'][0]:.3f}" in result.to_markdown()
        assert "were not saved with this study" in result.to_latex()
        assert result.plot(tmp_path / "a.png", kind="accuracy").axes


@pytest.mark.parametrize(("kind", "column"), [(None, "difference"), ("accuracy", "accuracy")])
def test_the_plot_draws_the_estimates_and_their_intervals(compared, kind, column):
    (axes,) = compared.plot(kind=kind).axes
    rows = compared.summary[: 2 if kind else 1]
    assert list(axes.lines[0].get_xdata()) == rows[column].tolist()
    ends = [segment[:, 0].tolist() for segment in axes.collections[0].get_segments()]
    assert ends == rows[[f"{column}_low", f"{column}_high"]].to_numpy().tolist()
    plt.close("all")


def test_the_curves_stay_available_and_are_the_default_without_a_baseline(compared):
    plain = uc.study([PAIR], methods=[right])
    for figure in (plain.plot(), compared.plot(kind="curves")):
        assert figure.axes[0].get_xlabel().startswith("decision rate")
    plt.close("all")
    with pytest.raises(uc.InputError, match="no baseline"):
        plain.plot(kind="difference")
    with pytest.raises(uc.InputError, match="curves"):
        plain.plot(kind="bars")


def test_the_command_writes_and_prints_the_same_tables(command, tmp_path):
    path, tex, svg = tmp_path / "pairs.jsonl", tmp_path / "a.tex", tmp_path / "a.svg"
    path.write_text("\n".join([json.dumps(PAIR)] * 3))
    result = uc.study(path, methods="coin", baseline="dc")
    study = ("study", path, "--methods", "coin", "--baseline", "dc")
    done = command(*study, "--markdown", "--latex", tex, "--plot", svg, "--plot-kind", "accuracy")
    assert (done.code, done.out, tex.read_text()) == (0, result.to_markdown(), result.to_latex())
    assert "Accuracy of each method" in svg.read_text()
    assert "cannot both be printed" in command(*study, "--markdown", "--latex").err
    assert "cannot both be printed" in command(*study, "--latex", "--json").err
    assert "is the input file" in command(*study, "--latex", path).err
    assert "belongs to --plot" in command(*study, "--plot-kind", "curves").err


def test_the_command_records_its_generator(command):
    done = command("study", "--generator", "hcr", "--count", 2, "--methods", "dc", "--json")
    assert done.json()["provenance"]["collection"] == "generate_pairs(model=hcr, count=2)"


@pytest.mark.parametrize(("arguments", "pairs"), [([], "60"), (["own.jsonl"], "1")])
def test_the_example_goes_from_a_method_to_a_table(arguments, pairs, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("sys.argv", ["compare_with_hcr.py", *arguments])
    Path("own.jsonl").write_text(json.dumps(PAIR))
    runpy.run_path(str(ROOT / "examples" / "compare_with_hcr.py"), run_name="__main__")
    rows = rows_of(Path("comparison.md").read_text())[2:]
    assert [row[:2] for row in rows] == [[m, pairs] for m in ("even rows", "ucm", "coin", "hcr")]
    assert "\\toprule" in Path("comparison.tex").read_text()
    assert Path("comparison.pdf").read_bytes().startswith(b"%PDF")
