"""Published collections, from small files on a loopback server or in a folder."""

import hashlib
import io
import json
import os
import socket
import threading
import zipfile
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import uniformchannel as uc
from uniformchannel._methods.prediction.predictor import chosen_predictor
from uniformchannel._study.collections import read_collection
from uniformchannel._study.published import downloads, rdatasets
from uniformchannel._study.published.downloads import RDATASETS, registry

COPY_OF_RDATASETS = os.environ.get("UNIFORMCHANNEL_RDATASETS")
OTHER_COPIES = os.environ.get("UNIFORMCHANNEL_COPIES")


def label(data, columns, pairs, **rest):
    usual = {
        "study": data,
        "weights": None,
        "design": "experiment",
        "confounded": [],
        "missing": [],
    }
    return {"data": data, "columns": columns, "pairs": pairs, **usual, **rest}


def rows(header, cells):
    return header + "\n" + "".join(f"{cell}\n" * times for cell, times in cells.items())


TRIAL = {"arm": "nominal", "pain": ["None", "mild", "bad"], "coin": "nominal", "rash": "nominal"}
PAINS = {"drug,None,no": 20, "drug,mild,no": 4, "drug,bad,yes": 1, "sham,None,no": 3}
PAINS |= {"sham,mild,yes": 7, "sham,bad,yes": 15, "sham,NA,no": 2, "drug,refused,no": 2, ",bad,": 1}
DATA_SETS = {
    "pkg/trial": rows(
        "arm,pain,rash,coin", {f"{cell},{coin}": n for cell, n in PAINS.items() for coin in "ht"}
    ),
    "pkg/doses": "dose,cured,Freq\n10,no,5\n10,yes,45\n2,no,30\n2,yes,11\n7,no,0\n",
    "twin/doses": "mg,well,Freq\n10,1,45\n10,0,5\n2,1,11\n2,0,30\n",
    "pkg/few": rows("a,b", {"p,q": 29, "r,s": 30}),
    "pkg/ages": rows("age,grey", {f"{age},{age > 25}": 75 for age in range(40)}),
}
LABELS = [
    label(
        "pkg/trial",
        TRIAL,
        [["arm", "pain", "assigned"], ["coin", "pain", "earlier"]],
        confounded=[["pain", "rash"]],
        missing=["refused"],
    ),
    label(
        "pkg/doses",
        {"dose": "numeric", "cured": "nominal"},
        [["dose", "cured", "assigned"]],
        weights="Freq",
    ),
    label(
        "twin/doses",
        {"mg": "ordinal", "well": "nominal"},
        [["mg", "well", "assigned"]],
        weights="Freq",
    ),
    label("pkg/few", {"a": "nominal", "b": "nominal"}, [["a", "b", "earlier"]]),
    label("pkg/ages", {"age": "ordinal", "grey": "nominal"}, [["age", "grey", "inborn"]]),
]
TEST_LABELS = [
    label(f"new/trial{i}", {"arm": "nominal", "well": "nominal"}, [["arm", "well", "assigned"]])
    for i in range(20)
]
TEST_DATA_SETS = {
    f"new/trial{i}": rows("arm,well", {"a,no": 40 + i, "a,yes": 9, "b,no": 11, "b,yes": 30})
    for i in range(20)
}
REAL_IDS = ["pkg/trial:arm|pain", "pkg/doses:dose|cured"]


@pytest.fixture(autouse=True)
def offline(monkeypatch, tmp_path):
    """An empty cache, and a loopback port that nothing listens on."""
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        monkeypatch.setenv("UNIFORMCHANNEL_MIRROR", f"http://127.0.0.1:{closed.getsockname()[1]}")
        monkeypatch.setenv("UNIFORMCHANNEL_CACHE", str(tmp_path / "cache"))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.delenv("UNIFORMCHANNEL_RDATASETS", raising=False)
        monkeypatch.setattr(downloads, "_RETRIES", 0)
        monkeypatch.chdir(tmp_path)
        yield


@pytest.fixture
def publish(monkeypatch, tmp_path):
    """Put files in the place of a repository's, and return its folder."""

    def write(repository, files, checksums=True):
        folder, sums = tmp_path / "site" / repository / "c0ffee", {}
        for name, content in files.items():
            content = content if isinstance(content, bytes) else content.encode()
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)
            sums[name] = hashlib.sha256(content).hexdigest()
        pinned = {"commit": "c0ffee", "sha256": sums if checksums else {}}
        monkeypatch.setitem(registry(), repository, pinned)
        return folder

    return write


@pytest.fixture
def clone(publish, monkeypatch):
    monkeypatch.setattr(rdatasets, "labels", lambda test: TEST_LABELS if test else LABELS)
    data_sets = DATA_SETS | TEST_DATA_SETS
    return publish(RDATASETS, {f"csv/{name}.csv": text for name, text in data_sets.items()})


@pytest.fixture
def server(offline, monkeypatch, tmp_path):
    asked = []

    class Handler(SimpleHTTPRequestHandler):
        def log_request(self, *_):
            asked.append(self.path.rpartition("c0ffee/")[2])

        def log_message(self, *_):
            pass

    handler = partial(Handler, directory=tmp_path / "site")
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as running:
        threading.Thread(target=running.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.setenv("UNIFORMCHANNEL_MIRROR", f"http://127.0.0.1:{running.server_port}/")
        yield SimpleNamespace(asked=asked)
        running.shutdown()


def cause_first(pair):
    return pair.table.transpose() if pair.truth == "y->x" else pair.table


def ids(pairs):
    return [pair.id for pair in pairs]


def test_labels_become_tables(clone, server, capfd):
    trial, doses = pairs = uc.fetch_pairs("real")
    assert ids(pairs) == REAL_IDS  # not the independent pair, the twin or that of 59 rows
    table = cause_first(trial)
    assert (table.x_levels, table.y_levels) == (("drug", "sham"), ("None", "mild", "bad"))
    assert table.counts.tolist() == [[40, 8, 2], [6, 14, 30]]
    assert (table._x.declared_order, table._y.declared_order) == (None, table.y_levels)
    assert (trial.study, trial.design, trial.basis) == ("pkg/trial", "experiment", "assigned")
    assert "R package pkg" in trial.source and trial.source.endswith("doc/pkg/trial.html")
    assert cause_first(doses).counts.tolist() == [[30, 11], [5, 45]]
    assert (cause_first(doses)._x.declared_order, doses.numeric) == ((2, 10), None)
    assert [(pair.id, pair.truth) for pair in uc.fetch_pairs("confounded")] == [
        ("pkg/trial:pain|rash", "confounded")
    ]
    assert sorted(server.asked) == sorted(f"csv/{name}.csv" for name in DATA_SETS)
    assert capfd.readouterr().err == ""


def test_a_large_mixed_pair_is_one_sample_whatever_the_swap(clone):
    pairs = [uc.fetch_pairs("mixed", local=clone, rng=seed)[0] for seed in range(8)]
    assert {(pair.truth, pair.numeric) for pair in pairs} == {("x->y", "x"), ("y->x", "y")}
    first, *rest = map(cause_first, pairs)
    assert (first.n, first.numeric, first.x_levels) == (2000, "x", tuple(range(40)))
    assert first.counts[:26, 1].sum() == first.counts[26:, 0].sum() == 0
    assert first.counts.max() <= 75
    assert all(np.array_equal(table.counts, first.counts) for table in rest)
    again = [uc.fetch_pairs("mixed", local=clone, rng=seed)[0] for seed in range(8)]
    assert [pair.truth for pair in again] == [pair.truth for pair in pairs]


def test_the_sample_and_the_sides_are_those_of_every_numpy(clone):
    """These were recorded with numpy 1.26 and 2.4. Other draws would break the real digests."""
    (pair,) = uc.fetch_pairs("mixed", local=clone)
    assert pair.truth == "x->y"
    assert cause_first(pair).counts.sum(axis=1)[:10].tolist() == [
        57,
        52,
        43,
        43,
        50,
        57,
        41,
        60,
        53,
        51,
    ]


def test_the_test_set_has_its_own_files_and_is_model_labelled(clone, server, command):
    done = command("fetch", "real-test", "--json")
    assert [p["id"] for p in done.json()["pairs"]] == [f"{n}:arm|well" for n in TEST_DATA_SETS]
    assert sorted(server.asked) == sorted(f"csv/{name}.csv" for name in TEST_DATA_SETS)
    assert "model-labelled" in done.err
    result = uc.study("real-test", methods="coin")
    assert result.notes[0].kind == "model_labelled" and result.to_dict()["model_labelled"]
    assert ids(uc.fetch_pairs("real")) == REAL_IDS


def test_fitting_to_the_test_set_is_noted(clone, command, monkeypatch):
    fitted = chosen_predictor(None)  # Fitting is slow, and is tested elsewhere.
    monkeypatch.setattr("uniformchannel._api.prediction.fitted_predictor", lambda *_: fitted)
    done = command("refit", "real-test", "mine.json", "--local", clone, "--jobs", "1")
    assert done.code == 0 and "20 pairs of the test set" in done.err
    others = uc.fetch_pairs("real", local=clone)
    for some, noted in ((uc.fetch_pairs("real-test")[:1], True), ([], False)):
        notes = uc.fit_predictor(others + some, jobs=1).notes
        assert ("fitted_to_test_set" in [note.kind for note in notes]) == noted


def test_other_tables_than_the_pinned_ones_are_refused(clone, monkeypatch, tmp_path):
    uc.fetch_pairs("mixed", local=clone)
    cached = next(tmp_path.glob("cache/tables-*/mixed.json"))
    (record,) = json.loads(cached.read_text())
    digest = hashlib.sha256(json.dumps([record], sort_keys=True).encode()).hexdigest()
    registry()[RDATASETS]["tables"] = {"mixed": digest}
    cached.unlink()
    uc.fetch_pairs("mixed", local=clone)
    cached = next(tmp_path.glob("cache/tables-*/mixed.json"))  # The pin has moved the cache.

    record["counts"][0][0] += 1
    cached.write_text(json.dumps([record]))
    assert uc.fetch_pairs("mixed", local=clone)[0].table.n == 2000  # It was built again.

    cached.unlink()
    monkeypatch.setattr(rdatasets, "crc32", len)  # This stands in for other draws in numpy.
    with pytest.raises(uc.InputError, match=r'"mixed" that were built here differ.*numpy \d'):
        uc.study("mixed", local=clone, methods="coin")
    assert not cached.exists()


def test_tables_are_cached_until_the_labels_change(clone, monkeypatch):
    uc.fetch_pairs("real", local=clone)
    assert ids(uc.fetch_pairs("real")) == REAL_IDS  # offline
    monkeypatch.setattr(rdatasets, "labels", lambda test: LABELS[1:])
    assert ids(uc.fetch_pairs("real", local=clone)) == REAL_IDS[1:]


def test_a_damaged_cache_is_made_again(clone, server, tmp_path):
    uc.fetch_pairs("real")
    next(tmp_path.glob("cache/tables-*/real.json")).write_text('[{"id"')
    next(tmp_path.glob("cache/**/trial.csv")).write_text("arm\n")
    server.asked.clear()
    assert ids(uc.fetch_pairs("real")) == REAL_IDS
    assert server.asked == ["csv/pkg/trial.csv"]


def test_a_failed_download_says_why_and_resumes(clone, server, tmp_path):
    last = clone / "csv/pkg/ages.csv"
    last.unlink()
    with pytest.raises(uc.InputError, match=r"ages\.csv: the server answered 404"):
        uc.fetch_pairs("real")
    last.write_text("<html>Sign in</html>")
    with pytest.raises(uc.InputError, match=r"ages\.csv: what arrived has the wrong checksum"):
        uc.fetch_pairs("real")
    assert not list(tmp_path.glob("cache/**/ages.csv"))
    last.write_text(DATA_SETS["pkg/ages"])
    server.asked.clear()
    assert ids(uc.fetch_pairs("real")) == REAL_IDS
    assert server.asked == ["csv/pkg/ages.csv"]


def test_offline_the_way_out_is_a_local_copy(command):
    done = command("study", "real")
    assert done.code == 2
    assert "could not be reached" in done.err and "--local FOLDER" in done.err


def test_a_cache_that_cannot_be_written(clone, server, monkeypatch, tmp_path):
    (tmp_path / "cache").write_text("a file")
    with pytest.raises(uc.InputError, match="UNIFORMCHANNEL_CACHE"):
        uc.fetch_pairs("real")
    assert ids(uc.fetch_pairs("real", local=clone)) == REAL_IDS


@pytest.mark.parametrize("how", ["clone", "csv folder", "variable", "windows"])
def test_a_local_copy_needs_no_network(clone, monkeypatch, how):
    if how == "variable":
        monkeypatch.setenv("UNIFORMCHANNEL_RDATASETS", str(clone))
    for path in clone.glob("**/*.csv") if how == "windows" else ():
        path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    local = {"variable": None, "csv folder": str(clone / "csv")}.get(how, clone)
    assert ids(uc.fetch_pairs("real", local=local)) == REAL_IDS


def test_a_local_copy_must_be_the_pinned_one(clone, server):
    (clone / "csv/pkg/few.csv").write_text("a,b\n")
    with pytest.raises(uc.InputError, match=r'few\.csv" has the wrong checksum.*commit c0ffee'):
        uc.fetch_pairs("real", local=clone)
    (clone / "csv/pkg/few.csv").unlink()
    with pytest.raises(uc.InputError, match=r"lacks csv/pkg/few\.csv"):
        uc.fetch_pairs("real", local=clone)
    assert server.asked == []


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: uc.fetch_pairs("rael"), 'Did you mean "real"'),
        (lambda: uc.study("real-tset"), 'Did you mean "real-test"'),
        (lambda: uc.study("Real"), 'Did you mean "real"'),
        (lambda: uc.fetch_pairs("real", local="nowhere"), 'no folder "nowhere"'),
        (lambda: uc.fetch_pairs("real", bins=5), "counted already"),
        (lambda: uc.study(uc.generate_pairs(count=1), local="."), "name of a published"),
        (lambda: uc.reproduce_paper(local="."), 'goes with pairs="paper"'),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(uc.InputError, match=message):
        call()


def test_every_study_of_them_says_model_labelled(clone, command):
    done = command("study", "real", "--local", clone, "--methods", "dc", "--json")
    assert [row["id"] for row in done.json()["results"]] == REAL_IDS
    assert "model-labelled" in done.err and "uniformchannel fetch real" in done.err
    assert "model-labelled" in uc.study(uc.fetch_pairs("real")[1:], methods="dc").notes[0]
    assert "model-labelled" not in str(uc.study(uc.generate_pairs(count=2), methods="dc").notes)


@pytest.mark.parametrize("name", ["real", "mixed", "confounded", None])
def test_so_does_its_plot(clone, name, tmp_path):
    pairs = uc.fetch_pairs(name, local=clone) if name else uc.generate_pairs(count=2)
    result = uc.study(pairs, methods="coin")
    caption = result.plot(tmp_path / "study.png").get_supxlabel()
    assert ("model-labelled" in caption) == result.to_dict()["model_labelled"] == bool(name)


def test_the_command_prints_the_credits(clone, command):
    done = command("fetch", "real", "--local", clone)
    assert [line.split(",")[0] for line in done.out.splitlines()] == [
        "1 pair: trial",
        "1 pair: doses",
    ]
    assert "model-labelled" in done.err
    assert [pair["id"] for pair in command("fetch", "real", "--json").json()["pairs"]] == REAL_IDS


def test_a_file_of_the_same_name_goes_first(tmp_path):
    mine = {"id": "mine", "counts": [[9, 1], [2, 7]], "truth": "x->y"}
    (tmp_path / "real").write_text(json.dumps(mine))
    assert uc.study("real", methods="dc").results["id"].tolist() == ["mine"]


def test_chalearn_in_a_file_for_each_pair(publish, server):
    types = "SampleID,A type,B type\n" + "train1,Binary,Categorical\ntrain2,Numerical,Binary\n"
    types += "train3,Binary,Binary\ntrain4,Binary,Binary\n"
    targets = "SampleID,Target,Details\ntrain1,-1,2\ntrain2,1,1\ntrain3,0,3\ntrain4,1,1\n"
    stem = "data/CEfinal_train_text/CEfinal_train"
    publish("diogo149/autocause", {f"{stem}_publicinfo.csv": types, f"{stem}_target.csv": targets})
    texts = {"train1": "0 1\n0 1\n0 2\n1 3\n", "train4": "0 0\n1 1\n1 0\n"}
    files = {f"causality/data/cefinal/{name}.txt": text for name, text in texts.items()}
    folder = publish("pacmateus/gc-pca-causality", files, False) / "causality/data/cefinal"
    expected = [("train1", "y->x", [[2, 1, 0], [0, 0, 1]]), ("train4", "x->y", [[1, 0], [1, 1]])]
    assert [
        (p.id, p.truth, p.table.counts.tolist()) for p in uc.fetch_pairs("chalearn")
    ] == expected
    assert any("no checksums" in note for note in uc.study("chalearn", methods="dc").notes)

    (folder / "CEfinal_train_publicinfo.csv").write_text(types)
    (folder / "CEfinal_train_target.csv").write_text(targets)
    found = read_collection(folder)
    assert [(p.id, p.truth, p.table.counts.tolist()) for p in found.pairs] == expected
    assert list(found.left_out) == ["train2", "train3"]


def test_tuebingen_is_cut_into_bins(publish):
    text = "SampleID,A,B\npair1,0 1 2 8 9 10,5.5 5.6 9.5 9.4 9.3 9.2\n"
    files = {"cdt/data/resources/Tuebingen_pairs.csv": text}
    folder = publish("FenTechSolutions/CausalDiscoveryToolbox", files)
    (pair,) = uc.fetch_pairs("tuebingen", local=folder, bins=2)
    assert cause_first(pair).counts.tolist() == [[2, 1], [0, 3]]
    assert "10 bins" in uc.study("tuebingen", local=folder, methods="dc").notes[0]


def test_the_papers_tables_are_fetched_only_when_named(publish, server, monkeypatch):
    person = "0,{},0,0,0,0,{},0,0,0,0,0,0,0,{}".format
    people = [("Private", "Sales", "low"), ("Local-gov", "Tech-support", "high")]
    people += [("State-gov", "Protective-serv", "low"), ("Never-worked", "?", "low")]
    bridge = "E,M,3,CRAFTS,{},?,{},N,DECK,{},SHORT,S,{}".format
    bridges = [("RR", 2, "IRON", "ARCH"), ("WALK", 1, "WOOD", "NIL"), ("RR", "?", "IRON", "NIL")]
    members = {
        "adult.csv": "\n".join([",".join("abcdefghijklmno"), *(person(*p) for p in people)]),
        "bridges.txt": "\n".join(bridge(*b) for b in bridges),
        "diagnosis.txt": "36" + "\tno" * 7 + "\r\n37" + "\tyes" * 7,
        "horse_colic.csv": "\ufeff5;2\r\n1;1\r\n5;1\r\n",
        "pair0042.txt": "31\t-1.2\n32\t-0.8\n366\t3.6\n",
    }
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name, text in members.items():
            archive.writestr(f"real_data/{name}", text)
    publish("catsoliveira/UCM_CausalInferenceModel", {"real_data.zip": content.getvalue()})
    monkeypatch.setattr("uniformchannel._study.paper._figure1", lambda _: pd.DataFrame())

    assert (len(uc.reproduce_paper().table2), server.asked) == (4, [])
    assert (len(uc.reproduce_paper(pairs="paper").table2), server.asked) == (9, ["real_data.zip"])
    tables = {pair.id: pair.table for pair in uc.fetch_pairs("paper")}
    assert tables["adult-workclass-income"].counts.tolist() == [[0, 1], [1, 1]]
    assert (tables["bridges-material-lanes"].n, tables["bridges-purpose-type"].n) == (2, 3)
    assert tables["horse-abdomen-lesion"].counts.tolist() == [[1, 0], [1, 1]]
    months = tables["month-temperature"]
    assert (months.x_levels, months.y_levels, months.cyclic) == ((1, 2, 12), (-1, 4), "x")


def test_every_labelled_data_set_has_a_checksum():
    both = rdatasets.labels() + rdatasets.labels(test=True)
    names = [f"csv/{label['data']}.csv" for label in both]
    assert sorted(names) == sorted(registry()[RDATASETS]["sha256"])
    assert all(map(downloads.pinned_digest, rdatasets.LABELLED_NAMES))


def test_no_study_is_in_both_sets():
    first, second = ({label["study"] for label in rdatasets.labels(test)} for test in (False, True))
    assert not first & second


def assert_same_pairs(built, path, absent=()):
    known = [pair for pair in read_collection(path).pairs if pair.id not in absent]
    assert ids(built) == ids(known)
    for ours, theirs in zip(built, known, strict=True):
        a, b = cause_first(ours), cause_first(theirs)
        if ours.truth == "confounded" and a.x != b.x:
            b = b.transpose()
        assert a.counts.tolist() == b.counts.tolist()
        assert [*map(str, a.x_levels + a.y_levels)] == [*map(str, b.x_levels + b.y_levels)]


@pytest.mark.skipif(not COPY_OF_RDATASETS, reason="UNIFORMCHANNEL_RDATASETS names no copy")
def test_the_real_files_give_the_benchmark(public_data):
    for name in rdatasets.LABELLED_NAMES:
        built = uc.fetch_pairs(name, local=COPY_OF_RDATASETS)
        path = public_data / "real" / f"{name}.jsonl"
        assert_same_pairs(built, path)
        sides = [(pair.truth, pair.table.x) for pair in read_collection(path).pairs]
        assert [(pair.truth, pair.table.x) for pair in built] == sides


@pytest.mark.skipif(not OTHER_COPIES, reason="UNIFORMCHANNEL_COPIES names no folder of their files")
@pytest.mark.parametrize("name", ["paper", "catpairs", "other_real"])
def test_the_real_files_give_the_earlier_collections(public_data, name):
    built = uc.fetch_pairs(name, local=OTHER_COPIES)
    assert_same_pairs(built, public_data / "pairs" / f"{name}.jsonl", absent=["pair0107"])
