"""A table in the Markdown that GitHub and Pandoc both read."""

import re

from .study import Table

# Pandoc would also join hyphens and dots, and curl quotes.
_MARKS = re.compile(r"""[\\`*_{}|$~^@#&"']|-(?=-)|\.(?=\.)""")
# R Markdown reads a bracket after a backslash as mathematics.
_ENTITIES = str.maketrans({"[": "&#91;", "]": "&#93;", "<": "&lt;", ">": "&gt;"})


def markdown(table: Table) -> str:
    columns = []
    for i, (heading, cells) in enumerate(table.columns.items()):
        shown = [heading, *(cells if i else map(_escape, cells))]
        width = max(map(len, shown))
        shown = [cell.rjust(width) if i else cell.ljust(width) for cell in shown]
        shown.insert(1, "-" * (width - 1) + ":" if i else ":" + "-" * (width - 1))
        columns.append(shown)
    lines = "\n".join(f"| {' | '.join(row)} |" for row in zip(*columns, strict=True))
    return f"{lines}\n\nTable: {_escape(table.caption)}\n\n{_escape(table.notes)}\n"


def _escape(text: str) -> str:
    # An apostrophe within a word may curl.
    return re.sub(r"(?<=\w)\\'(?=\w)", "'", _MARKS.sub(r"\\\g<0>", text)).translate(_ENTITIES)
