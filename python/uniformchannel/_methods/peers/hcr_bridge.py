"""CRAN's HCR package: through rpy2 from Python, and directly when the caller is R."""

import os
import shutil
import threading
from collections.abc import Callable
from contextvars import ContextVar
from functools import cache
from importlib.resources import files
from importlib.util import find_spec
from typing import Any

import numpy as np

from ..._base.messages import InputError, MissingDependencyError, option

MOST_ROWS = 5_000_000  # CRAN's package holds every row in memory.
_INSTALL_RPY2 = 'pip install rpy2 "rpy2-rinterface!=3.6.6,!=3.6.7"'

host_runner: ContextVar[Callable[..., dict[str, Any]] | None] = ContextVar("hcr", default=None)
"""This is set while R is the caller. A second R, started by rpy2 inside it, would abort."""


def cran_search(
    counts: np.ndarray,
    codes: tuple[np.ndarray, np.ndarray],
    score: str,
    fast: bool,
    anm: bool,
    cyclic: bool,
) -> tuple[float, np.ndarray]:
    if counts.sum() > MOST_ROWS:
        raise InputError(
            f"CRAN's HCR needs a row for each observation, and {counts.sum():,.0f} are too many "
            f'to expand (the limit is {MOST_ROWS:,}). Use the method "hcr" or '
            f"{option('engine', 'native')}, which gives the same scores from the counts."
        )
    run = host_runner.get() or _rpy2_runner()
    vectors = [np.asarray(v, dtype=float).ravel().tolist() for v in (counts, *codes)]
    reply = run(*vectors, bool(fast), str(score), bool(anm), bool(cyclic))
    if reply["status"] == "absent":
        raise MissingDependencyError(
            "The R package HCR is not installed. Install it with: "
            "Rscript -e 'install.packages(\"HCR\")'"
        )
    if reply["status"] != "done":
        raise InputError(f"CRAN's HCR failed on this table: {reply['status']}")
    return reply["values"][0], np.array(reply["values"][1:], dtype=np.intp)


def cran_version() -> str:
    """Return the version of the HCR package that `cran_search` calls."""
    try:
        reply = (host_runner.get() or _rpy2_runner())()
    except InputError:  # This thread may not start R, although other processes did.
        return "unknown"
    return ".".join(str(int(part)) for part in reply["values"])


def _rpy2_runner() -> Callable[..., dict[str, Any]]:
    if threading.current_thread() is not threading.main_thread():
        raise InputError("R can run only on the main thread. Use processes in place of threads.")
    if not (shutil.which("R") or os.environ.get("R_HOME")):
        raise MissingDependencyError(
            "CRAN's HCR needs R, which was not found. Install it (on Debian or Ubuntu: "
            "sudo apt-get install r-base), or set R_HOME."
        )
    if find_spec("rpy2") is None:
        raise MissingDependencyError(
            f"CRAN's HCR needs rpy2, from the `r` extra. Install it with: {_INSTALL_RPY2}"
        )
    return _start_r()


@cache
def _start_r() -> Callable[..., dict[str, Any]]:
    try:
        from rpy2 import robjects
    except Exception as error:  # a mismatch of versions surfaces as cffi's own error
        raise MissingDependencyError(
            f"rpy2 cannot start this R ({error}). For R before 4.5, install: {_INSTALL_RPY2}. "
            "For a newer R: pip install --upgrade rpy2"
        ) from error

    def run(*arguments: Any) -> dict[str, Any]:
        with robjects.default_converter.context():
            script = files(__package__).joinpath("run_hcr.R").read_text()
            # In base R's environment, nothing that the user defines can mask a function.
            base = robjects.baseenv
            function = base["eval"](base["parse"](text=script), base)
            sent = [robjects.FloatVector(a) if isinstance(a, list) else a for a in arguments]
            reply = function(*sent)
            return {"status": reply[0][0], "values": list(reply[-1])}

    return run
