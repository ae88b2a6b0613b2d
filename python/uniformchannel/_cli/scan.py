"""`uniformchannel scan`."""

from typing import Any

from .._api.scan import scan
from .._present.text.scan import scan_text
from .arguments import Options, add_command, add_file, add_flags, add_table_output, given, open_file
from .output import check_outputs, print_frame


def register(commands: Any) -> None:
    parser = add_command(commands, "scan", _scan)
    add_file(parser)
    add_flags(parser, scan)
    add_table_output(parser, "a row for each pair")


def _scan(options: Options) -> None:
    check_outputs(options)
    data = open_file(options)
    print_frame(scan(data, **given(scan, options, data)), "pairs", scan_text, options)
