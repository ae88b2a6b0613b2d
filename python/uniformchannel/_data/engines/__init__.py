"""Other libraries' frames as sources. Columns go by position, so any name is safe."""

from typing import Any

from ..source import Source
from .arrow import ArrowSource
from .dask import DaskSource
from .duckdb import DuckDbSource
from .polars import PolarsSource
from .spark import SparkSource

# Each kind of frame is known by its package and the name of its class.
_SOURCES: dict[tuple[str, str], Any] = {
    ("polars", "DataFrame"): PolarsSource,
    ("polars", "LazyFrame"): PolarsSource,
    ("pyarrow", "_Tabular"): ArrowSource,
    ("pyarrow", "Table"): ArrowSource,
    ("pyarrow", "Dataset"): ArrowSource,
    ("duckdb", "DuckDBPyRelation"): DuckDbSource,
    ("dask", "DataFrame"): DaskSource,
    ("pyspark", "DataFrame"): SparkSource,
}


def engine_source(data: Any) -> Source | None:
    """Return a source for an engine's frame, or None. No engine is imported to find that out."""
    if hasattr(type(data), "to_spark"):  # pandas on Spark
        data = data.to_spark()
    kinds = {(k.__module__.partition(".")[0].lstrip("_"), k.__name__) for k in type(data).__mro__}
    return next((source(data) for kind, source in _SOURCES.items() if kind in kinds), None)
