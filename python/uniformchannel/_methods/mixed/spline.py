"""A smooth curve through values at fixed knots, as a linear function of those values."""

import numpy as np

_TERMS = 4
"""A cubic has four coefficients."""


class Spline:
    """A piecewise cubic with straight ends, whose slope at a knot comes from its neighbours.

    scipy's `CubicHermiteSpline` could draw the inner pieces, but it is slow to import, and to build
    and call for a fit that takes a millisecond.
    """

    def __init__(self, knots: np.ndarray) -> None:
        self.knots = knots
        values, widths = np.eye(len(knots)), (knots[1:] - knots[:-1])[:, None]
        chords = (values[1:] - values[:-1]) / widths
        # An inner knot has the slope of the parabola through it and its two neighbours.
        inner = (widths[1:] * chords[:-1] + widths[:-1] * chords[1:]) / (widths[1:] + widths[:-1])
        slopes = np.concatenate([chords[:1], inner, chords[-1:]])
        # Piece i + 1 is a polynomial in the distance from knot i. Piece 0 is the lower straight
        # end, and is measured from knot 0 too.
        self._origins = np.concatenate([knots[:1], knots])
        # The axes are the piece, the power, the height or the slope, and the knot.
        pieces = np.zeros((len(knots) + 1, _TERMS, 2, len(knots)))
        height, slope = pieces[:, :, 0], pieces[:, :, 1]
        height[0, 0], height[0, 1] = values[0], slopes[0]
        height[1:, 0], height[1:, 1] = values, slopes
        height[1:-1, 2] = (3 * chords - 2 * slopes[:-1] - slopes[1:]) / widths
        height[1:-1, 3] = (slopes[:-1] + slopes[1:] - 2 * chords) / widths**2
        slope[:, :-1] = height[:, 1:] * np.arange(1, _TERMS)[:, None]
        self._pieces = pieces.reshape(len(pieces), _TERMS, -1)

    def weights(self, places: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the weights of the knots' values in the curve's height, and in its slope.

        Each has a row for each place and a column for each knot.
        """
        piece = self.knots.searchsorted(places)
        distances = places - self._origins[piece]
        powers = np.empty((len(places), 1, _TERMS))
        powers[:, 0, 0], powers[:, 0, 1] = 1, distances
        powers[:, 0, 2] = squares = distances * distances
        powers[:, 0, 3] = squares * distances
        both = powers @ self._pieces.take(piece, axis=0)
        return both[:, 0, : len(self.knots)], both[:, 0, len(self.knots) :]
