"""The commands on one pair that print a result."""

import argparse
from functools import partial
from typing import Any

from .._api.pair import compare, direction_posterior, fit_hcr, infer_direction
from .._api.prediction import predict_direction
from .._base.messages import worded_for
from .._methods.peers.hcr_names import CRAN_OPTIONS, cran_advice
from .._present.text.peers import comparison_text
from .arguments import (
    Options,
    add_command,
    add_json,
    add_pair,
    add_plot,
    add_table_output,
    call_on_pair,
)
from .output import check_outputs, deliver, print_frame


def register(commands: Any) -> None:
    for name, function, drawn in (
        ("predict", predict_direction, "the reasons"),
        ("pair", infer_direction, "the fit in both directions"),
        ("posterior", direction_posterior, "the weight of each mechanism"),
        ("hcr", fit_hcr, None),
    ):
        parser = add_command(commands, name, partial(_answer, function))
        add_pair(parser, function)
        add_json(parser)
        if drawn:
            add_plot(parser, drawn)
        if function is fit_hcr:
            _add_cran_flags(parser)
    parser = add_command(commands, "compare", _compare)
    add_pair(parser, compare)
    add_table_output(parser, "the table")


class _RefuseCranFlag(argparse.Action):
    """Exit, and say what a flag with one of CRAN's names is called here."""

    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        with worded_for("cli"):
            parser.exit(2, f"uniformchannel: error: {cran_advice([self.const])}\n")


def _add_cran_flags(parser: argparse.ArgumentParser) -> None:
    hidden: dict[str, Any] = dict.fromkeys(("help", "default"), argparse.SUPPRESS)
    for name in CRAN_OPTIONS:
        flags = sorted({f"--{name}", f"--{name.replace('_', '-')}"})
        parser.add_argument(*flags, action=_RefuseCranFlag, nargs="?", const=name, **hidden)


def _compare(options: Options) -> None:
    check_outputs(options)
    print_frame(call_on_pair(compare, options), "methods", comparison_text, options)


def _answer(function: Any, options: Options) -> None:
    check_outputs(options)
    deliver(call_on_pair(function, options), options)
