"""What R may call. R keeps no Python object, so a saved channel is fitted again to be queried."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from .._api import pair
from .._api.fetch import fetch_pairs
from .._api.graphs import learn_graph, orient
from .._api.pair import (
    compare,
    count_table,
    direction_posterior,
    fit_hcr,
    infer_direction,
)
from .._api.prediction import fit_predictor, predict_direction
from .._api.scan import scan
from .._api.study import study
from .._base.limits import set_limits
from .._base.messages import InputError
from .._base.mixed import Mixed
from .._base.options import completed
from .._base.seeds import generator
from .._base.table import CountTable
from .._data.examples import load_example
from .._data.source import find_column
from .._methods.inference.composition import Composition
from .._methods.inference.fits import fitted_channels
from .._methods.peers.hcr_names import refusing_cran_names
from .._present.plots.layers import layered
from .._present.text.graph import dot_text
from .._study.pairs import generate_pairs
from .._study.paper import reproduce_paper
from .._study.simulate import simulate
from .callbacks import with_host_hcr
from .fits import fit_channel, uniformity_test


def _refitted(channel: dict[str, Any]) -> Any:
    if "values" not in channel:
        return pair.fit_channel(**channel)
    data = Mixed(**{**channel, "categories": tuple(channel["categories"])})
    return fitted_channels(Composition(data.as_table()))


def _counterfactual(channel: dict[str, Any], x: Any, y: Any, new_x: Any) -> dict[str, Any]:
    answer = _refitted(channel).counterfactual(x, y, new_x)
    if isinstance(answer.value, float):
        return {**answer._attributes(), "candidates": answer.value}
    return answer._attributes()


def _sample_channel(channel: dict[str, Any], **options: Any) -> Any:
    return _refitted(channel).sample(**options)


def _level_probabilities(channel: dict[str, Any], x: Any) -> Any:
    fitted = _refitted(channel)
    return fitted._shares_at(fitted._places("newdata", x)).T


def _log_likelihood(channel: dict[str, Any]) -> float:
    return _refitted(channel)._log_likelihood


def _drawn_numbers(channel: dict[str, Any], sizes: np.ndarray, rng: int) -> np.ndarray:
    """So many effects for each level of the cause, one level after another."""
    fitted, random = _refitted(channel), generator(rng)
    wanted = zip(fitted.cause_levels, map(int, sizes), strict=True)
    drawn = [fitted.sample(n, x=level, rng=random)[fitted.effect] for level, n in wanted]
    return np.concatenate(drawn)


def _table_strata(table: CountTable) -> dict[str, Any]:
    assert table._strata
    levels = pd.DataFrame(list(table._strata.labels), dtype=object)
    return {"levels": levels, "counts": table._strata.counts}


def _added(first: CountTable, second: CountTable) -> CountTable:
    return first + second


def _set_limits(limits: dict[str, Any] | None = None) -> Any:
    return set_limits(**(limits or {}))


def _graph_layout(nodes: list[str], edges: list[list[str]]) -> dict[str, Any]:
    return layered(nodes, edges)._asdict()


def _checking_names(function: Callable[..., Any]) -> Callable[..., Any]:
    """R passes on whatever it is given, so an unknown option is bad input there."""

    def run(**arguments: Any) -> Any:
        known = inspect.signature(function).parameters
        try:
            completed(group, {name: None for name in arguments if name not in known})
        except TypeError as error:
            raise InputError(str(error)) from None
        return function(**arguments)

    group: Any = getattr(function, "options", None)
    return run if group else function


_PLAIN = (
    fetch_pairs,
    _table_strata,
    *(count_table, find_column, load_example, simulate, generate_pairs, reproduce_paper),
    *(fit_channel, _counterfactual, _sample_channel, uniformity_test, infer_direction),
    *(_level_probabilities, _log_likelihood, _drawn_numbers, predict_direction, fit_predictor),
    *(direction_posterior, scan, _added, learn_graph, orient, dot_text, _graph_layout, _set_limits),
)
FUNCTIONS: dict[str, Callable[..., Any]] = {
    **{function.__name__.lstrip("_"): _checking_names(function) for function in _PLAIN},
    **{f.__name__: with_host_hcr(_checking_names(f)) for f in (compare, study)},
    "fit_hcr": refusing_cran_names(with_host_hcr(_checking_names(fit_hcr))),
}
