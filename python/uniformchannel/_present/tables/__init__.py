"""A study as a finished table for a paper."""

from typing import Any

from ..._base.output import PathLike, write_text
from .latex import latex
from .markdown import markdown
from .study import study_table


def as_markdown(result: Any, path: PathLike | None = None) -> str:
    return _saved(markdown(study_table(result)), path)


def as_latex(result: Any, path: PathLike | None = None) -> str:
    return _saved(latex(study_table(result)), path)


def _saved(text: str, path: PathLike | None) -> str:
    if path is not None:
        write_text(path, text)
    return text
