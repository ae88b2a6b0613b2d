import numpy as np
import pandas as pd

TRUTH = {("a", "b"), ("b", "c"), ("b", "d"), ("e", "d")}


def network(n=4000, seed=0):
    random = np.random.default_rng(seed)

    def noise(*shares):
        return random.choice(len(shares), n, p=shares)

    a, e = noise(0.6, 0.3, 0.1), noise(0.8, 0.2)
    b = (a + noise(0.7, 0.2, 0.1)) % 3
    c, d = (2 * b + noise(0.6, 0.25, 0.1, 0.05)) % 4, (b + e + noise(0.8, 0.15, 0.05)) % 3
    return pd.DataFrame({"a": a, "b": b, "c": c, "d": d, "e": e})


def random_network(seed, nodes, n=1500):
    """Channels that are not uniform."""
    random, frame = np.random.default_rng(seed), pd.DataFrame({"v0": np.arange(n) % 3})
    for node in range(1, nodes):
        rows = frame.iloc[:, random.integers(node, size=2)].to_numpy() @ [3, 1]
        channel = random.dirichlet(np.ones(3), 9).cumsum(axis=1)
        frame[f"v{node}"] = (random.random((n, 1)) > channel[rows]).sum(axis=1)
    return frame
