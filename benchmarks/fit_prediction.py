"""Rebuilds the built-in numbers of `predict_direction` from the development set."""

import argparse
import json
from pathlib import Path

import uniformchannel as uc
from uniformchannel._methods import prediction

BUILT_IN = Path(prediction.__file__).with_name("predictor.json")
REAL_PAIRS = "real pairs with model-labelled directions"


def refitted(*collections: Path) -> uc.Predictor:
    lines = [line for path in collections for line in path.read_text("utf-8").splitlines()]
    predictor = uc.fit_predictor(map(json.loads, lines), rng=0)
    for fitted in predictor.models.values():
        fitted["fitted_on"] = fitted["fitted_on"].replace("your labelled pairs", REAL_PAIRS)
    return uc.Predictor(predictor.models, words=predictor.words)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds real.jsonl and mixed.jsonl")
    folder = parser.parse_args().folder
    predictor = refitted(folder / "real.jsonl", folder / "mixed.jsonl")
    predictor.save(BUILT_IN)
    print(predictor)
