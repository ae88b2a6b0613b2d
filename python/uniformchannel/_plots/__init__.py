"""Results as matplotlib figures. Nothing here computes a statistic."""

from typing import Any

from .._messages import require
from .._output import PathLike


def draw(result: Any, path: PathLike | None = None) -> Any:
    require("matplotlib", "Plotting")
    from . import direction as _direction  # noqa: F401  (registers its result)
    from .figure import render

    return render(result, path)
