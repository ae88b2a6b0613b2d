"""Mapping a function over many items, on all cores once that pays."""

import sys
import time
from collections.abc import Callable, Iterator, Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import Any, TypeVar

from ._messages import FrontEnd, _front_end, check_whole, worded_for
from ._progress import progress_bar

T = TypeVar("T")
_SECONDS_WORTH_SHARING = 4.0  # each worker takes about a second to start


def parallel_map(
    function: Callable[[Any], T], items: Sequence[Any], jobs: int | None, progress: bool, unit: str
) -> list[T]:
    """Results in order. `jobs` of None uses every core if the first items show enough work."""
    if jobs is not None:
        jobs = check_whole("jobs", jobs, 1)
    results = []
    with progress_bar(progress, "Working", len(items), unit) as bar:
        for result in _results(function, items, jobs if find_spec("joblib") else 1):
            results.append(result)
            bar.update()
    return results


def _results(function: Callable[[Any], T], items: Sequence[Any], jobs: int | None) -> Iterator[T]:
    start, done = time.perf_counter(), 0
    while done < len(items) and jobs in (None, 1):
        yield function(items[done])
        done += 1
        elapsed = time.perf_counter() - start
        remaining = elapsed / done * (len(items) - done)
        if jobs is None and elapsed > 0.5 and remaining > _SECONDS_WORTH_SHARING:
            break
    if done < len(items):
        from joblib import Parallel, delayed
        from joblib.externals.loky import get_reusable_executor

        # Workers copy sys.path, and R imports its bundled copy of this package from outside it.
        if (home := str(Path(__file__).parents[1])) not in sys.path:
            sys.path.insert(0, home)
        tasks = (delayed(_call)(function, item, _front_end.get()) for item in items[done:])
        yield from Parallel(n_jobs=jobs or -1, return_as="generator", max_nbytes=None)(tasks)
        if _front_end.get() == "r":  # R never runs Python's exit handlers
            get_reusable_executor(reuse=True).shutdown(kill_workers=True)


def _call(function: Callable[[Any], T], item: Any, front_end: FrontEnd) -> T:
    with worded_for(front_end):
        return function(item)
