"""The real engines, on loopback, against pandas."""

import os
import sys

import dask
import dask.dataframe as dd
import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.dataset
import pytest
from distributed import Client, LocalCluster
from pyspark.sql import SparkSession

import uniformchannel as uc

pytestmark = pytest.mark.xdist_group("engines")
NAMES = ["a b", 'say "hi"', "x.y`z", "count", "^.*$"]
ENGINES = ["polars", "lazy", "arrow", "dataset", "duckdb", "dask", "spark"]


@pytest.fixture(scope="module")
def table():
    random, n = np.random.default_rng(0), 3000
    cause = random.choice(4, n, p=[0.4, 0.3, 0.2, 0.1])
    effect = (cause + random.geometric(0.6, n)) % 3

    def gaps():
        return random.random(n) < 0.1

    columns = [
        pa.array(np.array(["é", "NA", "", "null"])[cause], mask=gaps()),
        pa.array(np.where(gaps(), np.nan, effect / 2), mask=gaps()),  # both NaN and null
        pa.array(effect > random.integers(2, size=n), mask=gaps()),
        pa.array(np.sort(random.integers(4, size=n))),  # so that partitions differ in levels
        pa.array(cause % 2 + 2**60, mask=gaps()),
    ]
    others = {"measure": random.normal(effect, 1), "same": np.ones(n), "bad": cause - 1}
    return pa.table({**dict(zip(NAMES, columns, strict=True)), **others})


@pytest.fixture(scope="module")
def frame(table):
    return table.to_pandas(integer_object_nulls=True)


@pytest.fixture(scope="module")
def cluster():
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(n_workers=2, processes=True, **options) as local, Client(local) as client:
        yield client


@pytest.fixture(scope="module")
def spark(tmp_path_factory):
    os.environ.update(SPARK_LOCAL_IP="127.0.0.1", PYSPARK_PYTHON=sys.executable)
    settings = {
        "spark.driver.host": "127.0.0.1",
        "spark.ui.enabled": "false",
        "spark.sql.shuffle.partitions": "2",
        "spark.sql.warehouse.dir": str(tmp_path_factory.mktemp("spark")),
    }
    session = SparkSession.builder.master("local[2]").config(map=settings).getOrCreate()
    yield session
    session.stop()


@pytest.fixture(scope="module", params=ENGINES)
def data(request, table):
    if request.param == "dask":
        request.getfixturevalue("cluster")
        return dd.from_pandas(table.to_pandas(types_mapper=pd.ArrowDtype), npartitions=6)
    if request.param == "spark":
        return request.getfixturevalue("spark").createDataFrame(table).repartition(3)
    makers = {
        "polars": pl.from_arrow,
        "lazy": lambda t: pl.from_arrow(t).lazy(),
        "arrow": lambda t: t,
        "dataset": lambda t: pa.dataset.dataset(t.to_batches(700)),
        "duckdb": duckdb.from_arrow,
    }
    return makers[request.param](table)


@pytest.mark.parametrize(
    ("x", "y", "options"),
    [
        (NAMES[0], NAMES[1], {}),
        (NAMES[2], "COUNT", {"cyclic": "y"}),
        (NAMES[4], NAMES[0], {}),
        (NAMES[0], "measure", {"bins": 5, "weights": "count"}),
    ],
)
def test_a_pair_is_counted_as_pandas_counts_it(data, frame, x, y, options):
    found, expected = (uc.count_table(x, y, data=d, **options) for d in (data, frame))
    assert found.to_dict() == expected.to_dict()
    if not options:
        assert found.counts.tolist() == pd.crosstab(frame[x], frame[y]).to_numpy().tolist()


def test_a_scan_is_the_same(data, frame):
    found, expected = uc.scan(data), uc.scan(frame)
    pd.testing.assert_frame_equal(found, expected)
    assert list(found.attrs["left_out"]) == ["measure", "same"]


def test_a_graph_is_the_same(data, frame):
    found, expected = (uc.learn_graph(d, columns=NAMES) for d in (data, frame))
    assert found.edges == expected.edges != []
    assert found.score == pytest.approx(expected.score)


def test_bad_input_gets_the_usual_error(data):
    with pytest.raises(uc.InputError, match='"measure" has more than 1,000 levels'):
        uc.infer_direction("measure", "count", data=data)
    with pytest.raises(uc.InputError, match="negative count -1"):
        uc.infer_direction(NAMES[0], "count", data=data, weights="bad")


def test_a_scan_reads_the_data_twice_at_most(frame):
    reads = []

    def spy(part):
        reads.append(len(part))
        return part

    wide = frame[NAMES[:4]]
    lazy = pl.from_pandas(wide).lazy().map_batches(spy)
    parts = dd.from_pandas(wide, npartitions=3).map_partitions(spy, meta=wide)
    for data in (lazy, parts):
        reads.clear()
        with dask.config.set(scheduler="synchronous"):
            assert len(uc.scan(data)) == 6
        assert len(wide) <= sum(reads) <= 2 * len(wide)


def test_collations_do_not_merge_labels(spark):
    query = "SELECT CASE WHEN id % 3 = 0 THEN 'a' ELSE 'A' END COLLATE {} AS x, id % 2 AS y FROM {}"
    for data in (
        spark.sql(query.format("UTF8_LCASE", "range(60)")),
        duckdb.sql(query.format("NOCASE", "range(60) t(id)")),
    ):
        assert uc.count_table("x", "y", data=data).counts.tolist() == [[20, 20], [10, 10]]


def test_unusual_types_keep_their_values_apart():
    huge, y = [10**20, 10**20 + 1, 10**20], [0, 1, 0]
    for data in (
        pl.DataFrame({"x": pl.Series(["a", "b", "a"], dtype=pl.Object), "y": y}),
        pl.DataFrame({"x": pl.Series(huge, dtype=pl.Int128), "y": y}),
        pa.table({"x": pa.array(huge, pa.decimal128(30)), "y": y}),
        pa.table({"x": pa.DictionaryArray.from_arrays([0, 1, 2], ["a", "b", "a"]), "y": y}),
        pa.table({"x": pa.array([1, 2, 1], pa.time64("ns")), "y": y}),
    ):
        assert uc.count_table("x", "y", data=data).counts.tolist() == [[2, 0], [0, 1]]


def test_an_enum_gives_a_cycle_its_order():
    phases = pd.DataFrame({"x": pd.Categorical(list("1324"), list("1324")), "y": [0, 1, 0, 1]})
    table = uc.count_table("x", "y", data=duckdb.from_df(phases), cyclic="x")
    assert table.x_levels == tuple("1324")


def test_data_that_changes_between_readings_is_refused(frame):
    sizes, wide = iter([100, 90]), frame[NAMES[:2]]
    data = dd.from_pandas(wide, npartitions=1).map_partitions(
        lambda part: part.head(next(sizes)), meta=wide
    )
    with dask.config.set(scheduler="synchronous"), pytest.raises(uc.InputError, match="but 90"):
        uc.scan(data)
