"""DuckDB's types that Arrow lacks keep their values."""

import duckdb
import pytest

import uniformchannel as uc


@pytest.mark.parametrize("lossless", [False, True])
@pytest.mark.parametrize(
    ("kind", "values"),
    [
        ("HUGEINT", (-(2**127) + 1, 2, 10)),
        ("UHUGEINT", (2, 2**128 - 2, 2**128 - 1)),
        ("TIMETZ", ("01:00:00+01", "01:00:00+02", "02:00:00+02")),
        ("BIT", ("01", "1", "101")),
        ("BOOLEAN", (False, True)),
    ],
)
def test_values_arrive_whole(lossless, kind, values):
    connection = duckdb.connect(config={"arrow_lossless_conversion": lossless})
    cells = f"{[str(value) for value in values]}[i % 4 + 1]::{kind}"
    data = connection.sql(f"SELECT {cells} x, i % 5 y, 1::HUGEINT w FROM range(120) t(i)")
    for options in ({}, {"weights": "w"}):
        table = uc.count_table("x", "y", data=data, **options)
        assert repr(table.x_levels) == repr(values)
        assert table.n == 30 * len(values)


def test_sums_of_integers_can_be_cut():
    data = duckdb.sql("SELECT sum(i) x, i % 2 y FROM range(100) t(i) GROUP BY i")
    assert uc.count_table("x", "y", data=data, bins={"x": 2}).counts.tolist() == [[25, 25]] * 2
