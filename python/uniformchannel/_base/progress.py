"""Progress bars, shown on standard error when it is a terminal."""

import sys
import time
from collections.abc import Iterable, Iterator, Sized
from contextlib import contextmanager, nullcontext
from contextvars import ContextVar
from functools import cache
from typing import Any, TypeVar

T = TypeVar("T")
_DELAY = 0.3  # seconds, so that quick work shows no flicker of a bar
_steps_shown: ContextVar[bool] = ContextVar("steps_shown", default=True)


def progress_bar(
    enabled: bool, description: str, total: int | None, unit: str, done: int = 0
) -> Any:
    """Return a context manager that has `update(n)`, as tqdm's bars do."""
    bar = _bar_class() if enabled and _on_terminal() else None
    if bar is None:
        return nullcontext(_SilentBar())
    return bar(
        desc=description,
        total=total,
        unit=unit,
        unit_scale=total is None or total > 10_000,
        leave=False,
        initial=done,
        delay=0 if done else _DELAY,
        miniters=1,
    )


def steps(items: Iterable[T], description: str, total: int | None = None) -> Iterator[T]:
    """Yield the items, with a bar once they prove slow, where no `progress` option reaches."""
    rest, done, start = iter(items), 0, time.perf_counter()
    for item in rest:
        yield item
        done += 1
        if time.perf_counter() - start > _DELAY:
            break
    else:
        return
    total = len(items) if isinstance(items, Sized) else total
    with progress_bar(_steps_shown.get(), description, total, "step", done) as bar:
        for item in rest:
            yield item
            bar.update()


@contextmanager
def showing_steps(shown: bool) -> Iterator[None]:
    token = _steps_shown.set(shown and _steps_shown.get())
    try:
        yield
    finally:
        _steps_shown.reset(token)


def _on_terminal() -> bool:
    try:
        return sys.stderr.isatty()
    except (AttributeError, ValueError):  # absent, or closed
        return False


@cache
def _bar_class() -> Any:
    try:
        from tqdm import tqdm
    except ImportError:  # the R package asks only for numpy, scipy and pandas
        return None
    # tqdm's monitor thread would outlive the call, and can make a later fork hang.
    return type("Bar", (tqdm,), {"monitor_interval": 0})


class _SilentBar:
    def update(self, _: int = 1) -> None:
        return None
