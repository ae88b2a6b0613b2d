"""Native HCR against the bridge (if CRAN's HCR is installed), and the time of Figure 1."""

import uniformchannel as uc
from harness import COMMAND, Targets, best_times, run_process

if __name__ == "__main__":
    targets = Targets()
    data = uc.simulate(levels=(10, 10), n=30_000, rng=0)
    try:
        uc.fit_hcr(counts=[[5, 1], [1, 5]], engine="r")  # starts R
    except uc.MissingDependencyError as error:
        print(f"Skipped the comparison with the bridge. {error}\n")
    else:
        (native,) = best_times(lambda: uc.fit_hcr(data.x, data.y), repeats=20)
        (bridge,) = best_times(lambda: uc.fit_hcr(data.x, data.y, engine="r"), repeats=1)
        targets.at_least("`hcr` on 30,000 rows, speed-up on `hcr-r`", bridge / native, 200)
    targets.at_most(
        "`uniformchannel reproduce`, seconds", run_process([*COMMAND, "reproduce"])[0], 30
    )
    targets.finish()
