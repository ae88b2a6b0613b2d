"""From a new method to a table and a figure that compare it with HCR.

    python compare_with_hcr.py              # on generated pairs
    python compare_with_hcr.py real-test    # on a published collection, or on a file of pairs

It writes comparison.md, comparison.tex and comparison.pdf in the current folder.
"""

import sys

from scipy.stats import entropy

import uniformchannel as uc


def even_rows(table: uc.CountTable) -> uc.Scores:
    """Name as the cause the variable whose levels leave the other one equally uncertain."""
    xy, yx = (entropy(c[c.any(axis=1)], axis=1).std() for c in (table.counts, table.counts.T))
    return uc.Scores(xy, yx, better="smaller")


if __name__ == "__main__":
    pairs = sys.argv[1] if len(sys.argv) > 1 else uc.generate_pairs(count=60, levels=(4, 4), n=300)
    methods = {"even rows": even_rows, "ucm": "ucm", "coin": "coin"}
    result = uc.study(pairs, methods=methods, baseline="hcr")

    print(result.to_markdown("comparison.md"))
    result.to_latex("comparison.tex")
    result.plot("comparison.pdf")
