"""Results as matplotlib figures. Nothing here computes a statistic."""

from typing import Any

from ..._base.messages import require
from ..._base.output import PathLike


def draw(result: Any, path: PathLike | None = None) -> Any:
    return _figure_module().render(result, path)


def draw_study(result: Any, path: PathLike | None, kind: str | None) -> Any:
    figure = _figure_module()
    from .study import chosen_view

    return figure.render(chosen_view(result, kind), path)


def as_png(result: Any) -> bytes:
    return _figure_module().png_bytes(result)


def _figure_module() -> Any:
    require("matplotlib", "Plotting")
    from . import direction, figure, graph, probabilities, study  # noqa: F401  (each registers its results)

    return figure
