"""Results as matplotlib figures. Nothing here computes a statistic."""

from typing import Any

from .._messages import require
from .._output import PathLike


def draw(result: Any, path: PathLike | None = None) -> Any:
    require("matplotlib", "Plotting")
    from . import direction, posterior, study  # noqa: F401  (each registers its results)
    from .figure import render

    return render(result, path)
