"""What the arguments of CRAN's HCR are called here, for those who come from it."""

from collections.abc import Callable, Iterable
from functools import wraps
from typing import Any, TypeVar

from ..._base.messages import InputError, option, phrase

F = TypeVar("F", bound=Callable[..., Any])
CRAN_OPTIONS = ("score_type", "is_anm", "is_cyclic", "max_iteration", "verbose")


class CranNameError(InputError, TypeError):
    """This is a TypeError too, as for any other unknown argument."""


def cran_advice(names: Iterable[str]) -> str:
    """Say what to write in place of each of CRAN's names among these, or nothing."""
    advice = {
        "X": "write `x`",
        "Y": "write `y` (one call fits both directions)",
        "score_type": f"write {option('score')}",
        "is_anm": f"write {option('anm')}",
        "is_cyclic": f"write {option('cyclic', 'both')} beside {option('anm', True)}, or name the "
        "one variable that is cyclic",
        "max_iteration": "write nothing, since the search runs until no move helps",
        "verbose": "write nothing, since the search prints no trace",
    }
    found = [f"For {option(name)} {advice[name]}." for name in names if name in advice]
    if not found:
        return ""
    where = phrase("help(fit_hcr)", cli="uniformchannel hcr --help", r="?fit_hcr")
    return f"The arguments of CRAN's HCR have other names here. {' '.join(found)} See {where}."


def refusing_cran_names(function: F) -> F:
    @wraps(function)
    def call(*arguments: Any, **given: Any) -> Any:
        if advice := cran_advice(given):
            raise CranNameError(advice)
        return function(*arguments, **given)

    return call  # type: ignore[return-value]
