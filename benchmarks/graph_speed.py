"""`learn_graph` on real files with many-level columns, beside pgmpy's hill climbing with BIC."""

import argparse
import logging
from functools import partial
from pathlib import Path

import pandas as pd

import uniformchannel as uc
from graph_accuracy import PEERS
from harness import Targets, best_times

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path, help="such as Carseats.csv, titanic3.csv")
    targets = Targets()
    logging.disable(logging.WARNING)
    for path in parser.parse_args().files:
        frame = pd.read_csv(path)
        used = frame[list(uc.learn_graph(frame).nodes)].dropna()
        own, peer = best_times(
            partial(uc.learn_graph, frame), partial(PEERS["Hill climbing, BIC"], used)
        )
        targets.at_most(f"{path.name} ({own:.2f} s), time over hill climbing", own / peer, 1.5)
    targets.finish()
