"""What R may call. R keeps no Python object, so a saved channel is fitted again to be queried."""

from collections.abc import Callable
from typing import Any

from .._channels.fit import fit_channel
from .._counting.pair import count_table
from .._counting.source import find_column
from .._examples import load_example
from .._inference.direction import infer_direction
from .._inference.uniformity import uniformity_test
from .._study.simulate import simulate


def _counterfactual(channel: dict[str, Any], x: str, y: str, new_x: str) -> dict[str, Any]:
    answer = fit_channel(**channel).counterfactual(x, y, new_x)
    return answer._attributes()


def _sample_channel(channel: dict[str, Any], **options: Any) -> Any:
    return fit_channel(**channel).sample(**options)


_PUBLIC = (count_table, fit_channel, infer_direction, load_example, simulate, uniformity_test)
FUNCTIONS: dict[str, Callable[..., Any]] = {
    function.__name__.lstrip("_"): function
    for function in (*_PUBLIC, find_column, _counterfactual, _sample_channel)
}
