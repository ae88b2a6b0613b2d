"""A study of the real pairs with the default methods, beside a release: its time and results."""

import argparse
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd

from harness import Targets

_TODAY = Path(__file__).resolve().parents[1]
_STUDY = """
import pickle, sys, time
from uniformchannel import study
start = time.process_time()
result = study(sys.argv[1], jobs=1)
with open(sys.argv[2], "wb") as file:
    pickle.dump((time.process_time() - start, result.results, result.summary), file)
"""
# Large permanents are summed in single precision, which holds about seven digits.
_ROUNDING = 1e-5


def timed_study(checkout: Path, pairs: Path) -> tuple[float, pd.DataFrame, pd.DataFrame]:
    """Return the CPU seconds, the results and the summary from this checkout's code."""
    source = checkout.resolve() / "python"
    if not (source / "uniformchannel").is_dir():
        sys.exit(f"{checkout} is no checkout of the package: it lacks python/uniformchannel.")
    settings = {"PYTHONPATH": str(source), "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    with tempfile.TemporaryDirectory() as folder:
        saved = Path(folder, "study.pickle")
        command = [sys.executable, "-c", _STUDY, str(pairs.resolve()), str(saved)]
        subprocess.run(command, check=True, cwd=folder, env=os.environ | settings)
        seconds, results, summary = pd.read_pickle(saved)
    return seconds, results.set_index(["id", "method"]), summary.set_index("method")


def changed_rows(before: pd.DataFrame, after: pd.DataFrame) -> int:
    """Count the rows of `before` that `after` lacks or alters. It may add rows and columns."""
    after, same = after.reindex_like(before), np.ones(len(before), dtype=bool)
    for name, old in before.items():
        new = after[name]
        if pd.api.types.is_float_dtype(old):
            same &= np.isclose(new, old, rtol=1e-12, atol=_ROUNDING, equal_nan=True)
        else:
            same &= ((new == old) | (new.isna() & old.isna())).to_numpy()
    return int((~same).sum())


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("release", type=Path, help="the folder of a checkout of the release")
    data = Path(os.environ.get("UNIFORMCHANNEL_DATA", "../shared/data"))
    parser.add_argument("--pairs", type=Path, default=data / "real" / "real.jsonl")
    arguments = parser.parse_args()
    # CPU time too depends on the load, so today's code is repeated for as long as the release runs.
    with ThreadPoolExecutor(1) as pool:
        release, times = pool.submit(timed_study, arguments.release, arguments.pairs), []
        while not (times and release.done()):
            seconds, new_results, new_summary = timed_study(_TODAY, arguments.pairs)
            times.append(seconds)
    (old_time, old_results, old_summary), new_time = release.result(), float(np.mean(times))
    targets = Targets()
    what = f"Speed-up on the release ({old_time:.0f} s and {new_time:.0f} s of CPU time)"
    targets.at_least(what, old_time / new_time, 3)
    for what, columns in (
        ("direction or verdict", ["direction", "verdict"]),
        ("scores", ["score_xy", "score_yx", "probability"]),
    ):
        changed = changed_rows(old_results[columns], new_results)
        targets.at_most(f"Answers of {len(old_results):,} with changed {what}", changed, 0)
    targets.at_most("Methods with a changed summary", changed_rows(old_summary, new_summary), 0)
    targets.finish()
