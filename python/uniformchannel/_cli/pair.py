"""`uniformchannel pair`."""

from typing import Any

from .._inference.direction import infer_direction
from .arguments import Options, add_alpha, add_command, add_json, add_pair, add_plot, data_options
from .output import check_outputs, deliver


def register(commands: Any) -> None:
    parser = add_command(commands, "pair", _pair)
    add_pair(parser)
    add_alpha(parser)
    add_json(parser)
    add_plot(parser, "the fit in both directions")


def _pair(options: Options) -> None:
    """Infer which of two columns is the cause."""
    check_outputs(options)
    result = infer_direction(options.x, options.y, alpha=options.alpha, **data_options(options))
    deliver(result, options)
