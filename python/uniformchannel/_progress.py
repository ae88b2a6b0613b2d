"""Progress bars, shown on standard error when it is a terminal."""

from typing import Any


def progress_bar(enabled: bool, description: str, total: int | None, unit: str) -> Any:
    """A tqdm-like context manager with `update(n)`."""
    if not enabled:
        return _Silent()
    try:
        from tqdm import tqdm
    except ImportError:  # the R package asks only for numpy, scipy and pandas
        return _Silent()
    return tqdm(
        desc=description,
        total=total,
        unit=unit,
        unit_scale=total is None or total > 10_000,
        leave=False,
        delay=0.3,
        disable=None,
    )


class _Silent:
    def __enter__(self) -> "_Silent":
        return self

    def __exit__(self, *_: object) -> None:
        return None

    def update(self, _: int = 1) -> None:
        return None
