import pickle

import dask.dataframe as dd
import duckdb
import hypothesis
import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import settings
from hypothesis import strategies as st

import uniformchannel as uc
from uniformchannel._base.options import completed
from uniformchannel._base.table import stratum_tables
from uniformchannel._data.data_set import DataSet
from uniformchannel._data.memory import MemorySource
from uniformchannel._data.options import PairChoice


@pytest.fixture(scope="module")
def rows():
    random, n = np.random.default_rng(5), 600
    columns = {"a": list("abc"), "b": [1, 2], "z": ["old", "young"], "s": [7, 8, 9]}
    frame = pd.DataFrame({name: random.choice(levels, n) for name, levels in columns.items()})
    return frame.assign(w=random.lognormal(0, 1, n), v=random.normal(size=n), id=np.arange(n) // 4)


def by_stratum(table, layers=None):
    layers = table._strata.counts if layers is None else layers
    return {
        (*table._strata.labels[s], table.x_levels[i], table.y_levels[j]): layers[s, i, j]
        for s, i, j in np.argwhere(layers)
    }


def in_csv(frame, folder):
    frame.to_csv(folder / "rows.csv", index=False)
    return folder / "rows.csv"


SOURCES = {
    "pandas": lambda frame, _: frame,
    "csv": in_csv,
    "polars": lambda frame, _: pl.from_pandas(frame).lazy(),
    "duckdb": lambda frame, _: duckdb.from_df(frame.astype({"a": object, "z": object})),
    "dask": lambda frame, _: dd.from_pandas(frame, npartitions=7),
}


@pytest.mark.parametrize("source", SOURCES)
def test_every_source_gives_the_sums_of_pandas(rows, source, tmp_path):
    design = {"sampling_weights": "w", "cluster": "id", "sampling_strata": "z"}
    table = uc.count_table(
        "a", "b", data=SOURCES[source](rows, tmp_path), given=["z", "s"], **design
    )
    groups = rows.groupby(["z", "s", "a", "b"])
    assert table.given == ("z", "s")
    assert by_stratum(table) == groups.size().to_dict()
    expected = (groups.w.sum() / rows.w.mean()).to_dict()
    assert by_stratum(table, table._design.totals) == pytest.approx(expected)
    assert table._design.drawn.sum() == len(rows[["z", "id"]].drop_duplicates())


def test_strata_survive_what_is_done_to_a_table(rows):
    expected = rows.groupby(["z", "a", "b"]).size().to_dict()
    parts = [uc.count_table("a", "b", data=part, given="z") for _, part in rows.groupby(["z", "a"])]
    table = pickle.loads(pickle.dumps(sum(parts)))
    assert by_stratum(uc.count_table(counts=table, order={"a": list("cab")})) == expected
    assert by_stratum(table.transpose()) == rows.groupby(["z", "b", "a"]).size().to_dict()
    with pytest.raises(uc.InputError, match="same `given`"):
        table + uc.count_table("a", "b", data=rows)


def test_a_design_survives_or_is_refused(rows):
    table = uc.count_table("a", "b", data=rows, given="z", sampling_weights="w")
    moved = uc.count_table(counts=pickle.loads(pickle.dumps(table)), order={"a": list("cab")})
    assert by_stratum(moved, moved._design.totals) == by_stratum(table, table._design.totals)
    for part, (_, own) in zip(stratum_tables(table), rows.groupby("z"), strict=True):
        alone = uc.count_table("a", "b", data=own, sampling_weights="w")
        assert part.n_effective == pytest.approx(alone.n_effective, rel=1e-3)
    with pytest.raises(uc.InputError, match="cannot be added"):
        table + table


def test_columns_without_data_and_three_dimensions(rows):
    for given, names in [
        (rows.z, ("z",)),
        (rows.z.tolist(), ("Z",)),
        ([rows.z, rows.s.to_numpy()], ("z", "Z2")),
        ({"age": rows.z}, ("age",)),
        (rows[["z", "s"]], ("z", "s")),
    ]:
        assert uc.count_table(rows.a, rows.b, given=given).given == names
    counts = np.arange(24).reshape(2, 3, 4) ** 2
    table = uc.count_table(counts=counts)
    assert [part.counts.tolist() for part in stratum_tables(table)] == [
        counts[:, :, z].tolist() for z in range(4)
    ]


def test_a_given_column_is_binned_ordered_or_missing(rows):
    table = uc.count_table("a", "b", data=rows, given="v", bins={"v": 3})
    assert [t.n for t in stratum_tables(table)] == pd.cut(rows.v, 3).value_counts(
        sort=False
    ).tolist()
    table = uc.count_table("a", "b", data=rows, given="z", order={"z": ["young", "old"]})
    assert table._strata.labels == (("young",), ("old",))
    gaps = rows.assign(z=rows.z.mask(rows.index < 9))
    dropped = uc.count_table("a", "b", data=gaps, given="z")
    assert (dropped.n, dropped.n_dropped) == (591, 9) and '9 in "z"' in dropped.notes[0]
    kept = uc.count_table("a", "b", data=gaps, given="z", incomplete="level")
    assert kept._strata.labels[-1] == ("(missing)",) and stratum_tables(kept)[-1].n == 9


def test_thousands_of_matched_sets():
    table = uc.count_table([0, 1] * 3000, [0, 1, 1] * 2000, given=np.arange(6000) // 2)
    assert table._strata.counts.shape == (3000, 2, 2) and not table.notes
    with uc.set_limits(table_cells=5000), pytest.raises(uc.InputError, match="table_cells"):
        uc.count_table([0, 1] * 3000, [0, 1, 1] * 2000, given=np.arange(6000) // 2)


def test_frequencies_with_sampling_weights_are_repeated_rows(rows):
    options = {"sampling_weights": "w", "sampling_strata": "z"}
    short = uc.count_table("a", "b", data=rows, weights="s", **options)
    long = uc.count_table("a", "b", data=rows.loc[rows.index.repeat(rows.s)], **options)
    assert short.n_effective == pytest.approx(long.n_effective)
    assert short._design.totals == pytest.approx(long._design.totals)


def test_a_level_with_no_weight_is_no_level(rows):
    table = uc.count_table(rows.a, rows.b, sampling_weights=rows.w * (rows.a != "c"))
    assert table.x_levels == ("a", "b")
    assert table.notes[0].startswith(f"Left out {(rows.a == 'c').sum()} rows")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"given": "v"}, "To hold it fixed, cut it"),
        ({"given": "v", "numeric": "auto"}, "To hold it fixed, cut it"),
        ({"given": "s", "numeric": "s"}, "needs levels"),
        ({"given": "a"}, "Hold another column fixed"),
        ({"given": "s", "max_levels": 2}, "more than 2 levels"),
        ({"sampling_weights": "v"}, "neither negative nor infinite"),
        ({"sampling_weights": "huge"}, "hold inf"),
        ({"sampling_weights": "none"}, "0 or missing"),
        ({"sampling_weights": "z"}, "sampling_weights"),
        ({"sampling_weights": "s", "weights": "s"}, "is both"),
        ({"weights": "w"}, "sampling_weights"),
    ],
)
def test_refusals(rows, options, message):
    with pytest.raises(uc.InputError, match=message):
        uc.count_table("a", "b", data=rows.assign(huge=np.inf, none=0), **options)


def test_no_complete_row(rows):
    table = uc.count_table("a", "b", data=rows.assign(z=None), given="z", sampling_weights="w")
    assert (table.n, table.n_dropped) == (0, 600)


@pytest.mark.parametrize(("given", "choice"), [("z", {}), ("id", {"target": "b"})])
def test_many_pairs_lose_rows_pair_by_pair(rows, given, choice):
    data = rows[["a", given, "b", "s"]].copy()
    for i, name in enumerate(["a", given]):
        data[name] = data[name].mask(data.index % 11 == i)
    options = {**completed(PairChoice, choice), "given": given}
    tables = DataSet(data, options).pair_tables(options)
    assert sorted(tables.names) == ["a", "b", "s"]
    found = dict(tables.whole_tables())
    assert len(found) == len(tables.positions) == 3 - len(choice)
    for table in found.values():
        assert by_stratum(table) == data.groupby([given, table.x, table.y]).size().to_dict()
        assert table.n + table.n_dropped == 600


def scanned(data, **choice):
    options = {**completed(PairChoice, {}), **choice}
    return DataSet(data, options).pair_tables(options)


def assert_same_table(found, wanted):
    assert (found._x, found._y, found.n_dropped) == (wanted._x, wanted._y, wanted.n_dropped)
    np.testing.assert_array_equal(found.counts, wanted.counts)
    assert found.given == wanted.given
    if wanted.given:
        assert by_stratum(found) == by_stratum(wanted)
    for name, value in vars(wanted._design).items():
        if isinstance(value, np.ndarray):
            np.testing.assert_allclose(getattr(found._design, name), value, rtol=1e-12)
        else:
            assert getattr(found._design, name) == value


def survey(seed):
    """Rows with gaps everywhere, a level seen only at weight 0, and a cluster that lacks "b"."""
    rng, n = np.random.default_rng(seed), 300
    sizes = {"a": 3, "b": 4, "c": 2, "z": 3, "school": 14, "region": 3}
    data = pd.DataFrame({name: rng.integers(0, size, n) for name, size in sizes.items()})
    data = data.assign(t=rng.normal(size=n), w=rng.choice([0, 0.5, 1, 7], n))
    data = data.mask(rng.random(data.shape) < 0.05).assign(f=rng.integers(0, 4, n))
    data.loc[0, ["a", "w", "f"]] = 8, 0, 1
    data.loc[data.school == 2, "b"] = None
    return data


DESIGN = {"sampling_weights": "w", "cluster": "school", "sampling_strata": "region"}


@settings(max_examples=40, deadline=None, derandomize=True)
@hypothesis.given(
    st.integers(0, 99),
    st.sets(st.sampled_from(sorted(DESIGN)), min_size=1),
    st.sampled_from([None, "z", "region"]),
    st.sampled_from([None, "f"]),
    st.sampled_from([{"numeric": "t"}, {"bins": {"t": 3}}]),
    st.sampled_from(["drop", "level"]),
)
def test_a_scan_counts_each_pair_as_count_table_does(seed, roles, given, weights, number, missing):
    data, design = survey(seed), {role: DESIGN[role] for role in roles}
    options = {**design, "given": given, "weights": weights, "incomplete": missing}
    tables = scanned(data, columns=["a", "b", "c", "t"], **options, **number)
    assert tables.design == design
    found = dict(tables.whole_tables())
    assert len(found) == 6
    for table in found.values():
        own = number if table.y == "t" else {}
        assert_same_table(table, uc.count_table(table.x, table.y, data=data, **options, **own))
        assert table.n + table.n_dropped == tables.origin.n


@pytest.mark.parametrize("kind", ["csv", "parquet", "polars"])
def test_a_scan_reads_a_design_from_other_sources(kind, tmp_path):
    data = survey(0).drop(columns=["t", "f"])
    source = tmp_path / f"survey.{kind}"
    if kind == "polars":
        source = pytest.importorskip("polars").from_pandas(data)
    else:
        getattr(data, f"to_{kind}")(source, index=False)
    options = {**DESIGN, "given": "region"}
    found = dict(scanned(source, **options).whole_tables())
    assert len(found) == 6
    for table in found.values():
        assert_same_table(table, uc.count_table(table.x, table.y, data=source, **options))


def test_a_scan_merges_the_design_of_partitions():
    frames, data = pytest.importorskip("dask.dataframe"), survey(0)
    options = {**DESIGN, "given": "region", "weights": "f"}
    with pytest.importorskip("dask").config.set(scheduler="synchronous"):
        parts = frames.from_pandas(data, npartitions=3)
        found = dict(scanned(parts, numeric="auto", **options).whole_tables())
    assert len(found) == 10
    for table in found.values():
        wanted = uc.count_table(table.x, table.y, data=data, numeric="auto", **options)
        assert by_stratum(table) == by_stratum(wanted)
        assert table.n_effective == pytest.approx(wanted.n_effective)


def test_a_scan_takes_known_population_sizes_and_reads_twice():
    class Sampled(MemorySource):
        reads = 0

        def _count(self, columns, counter):
            self.reads += 1
            return super()._count(columns, counter)

    source = Sampled(survey(1).drop(columns=["t", "f"]))
    source.sampled = {0: (20, 0.1), 1: (30, 0.2), 2: (40, 0.5)}
    found = dict(scanned(source, **DESIGN).whole_tables())
    assert (len(found), source.reads) == (6, 2)
    for table in found.values():
        assert sorted(table._design.fractions) == [0.1, 0.2, 0.5]
        assert_same_table(table, uc.count_table(table.x, table.y, data=source, **DESIGN))


def test_a_scan_says_once_what_concerns_the_design():
    data = survey(2).drop(columns=["t", "f", "region"]).query("not school > 5")
    tables = scanned(data, sampling_weights="w", cluster="school")
    assert tables.names == ["a", "b", "c", "z"]
    kinds = [note.kind for note in tables.origin.notes]
    assert kinds == ["zero_weights", "dropped_rows", "few_clusters"]
    lost = data.w.isna() | (data.school.isna() & (data.w > 0))
    assert f"Dropped {lost.sum()} rows" in tables.origin.notes[1]
    assert not any(table.notes for _, table in tables.whole_tables())


@pytest.mark.parametrize("given", [None, "z"])
def test_a_pair_without_a_table_does_not_stop_a_scan(given):
    data = survey(3)
    data = data.assign(a=data.a.where(data.school == 1), c=data.c.where(data.school != 1))
    tables = scanned(data, columns=["a", "b", "c"], cluster="school", given=given)
    one_cluster, no_rows, usual = (table for _, table in tables.whole_tables())
    assert (one_cluster.n, [note.kind for note in one_cluster.notes]) == (0, ["one_cluster"])
    assert (no_rows.n, no_rows.notes) == (0, ())
    assert usual.n > 100


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"sampling_weights": "none"}, 'Every sampling weight in "none" is 0'),
        ({"cluster": "none"}, "one cluster"),
        ({"sampling_weights": "f", "weights": "f"}, "is both"),
    ],
)
def test_a_scan_refuses_a_design_that_no_pair_can_use(options, message):
    with pytest.raises(uc.InputError, match=message):
        scanned(survey(0).assign(none=0), columns=["a", "b"], **options)


def test_graphs_take_no_design():
    with pytest.raises(TypeError, match='Unknown argument "cluster"'):
        uc.learn_graph(survey(0), cluster="school")
