"""Shares: the pieces in which a load reaches members, as the rows of an array.

A row holds its member, the fractions of the member's length between which it acts (equal for a point load), the forces
of the two triangles that make up its trapezoid, and its moment about the building's X and Y.
"""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from bimnsr.model.geometry import Array, Indices

MEMBER, FROM, TO, FIRST, LAST, MX, MY = range(7)
COLUMNS = 7
SLIVERS = 0.01

Row = Sequence[float]


def as_shares(rows: Sequence[Row]) -> Array:
    return np.array(rows, dtype=float).reshape(-1, COLUMNS)


def joined(parts: Iterable[Array]) -> Array:
    return np.concatenate([as_shares([]), *parts])


def piece(member: int, start: float, end: float, first: float, last: float, mx: float = 0.0, my: float = 0.0) -> Row:
    """A row from ends given in either order."""
    return (member, start, end, first, last, mx, my) if start <= end else (member, end, start, last, first, mx, my)


def scaled(shares: Array, factor: ArrayLike) -> Array:
    """`factor` is one number, or one for each row."""
    result = shares.copy()
    result[:, FIRST:] *= np.reshape(factor, (-1, 1))
    return result


def trued(shares: Array, total: float) -> Array:
    """The shares with the slivers that geometry drops made good. A larger loss stays, for equilibrium to expose."""
    found = float(forces_of(shares).sum())
    return scaled(shares, total / found) if abs(found - total) < SLIVERS * total else shares


def members_of(shares: Array) -> Indices:
    return shares[:, MEMBER].astype(np.intp)


def forces_of(shares: Array) -> Array:
    return shares[:, FIRST] + shares[:, LAST]


def overhanging(shares: Array) -> Indices:
    """The rows that come from a cantilever, which alone have a moment."""
    return np.flatnonzero(shares[:, MX:].any(axis=1))


def merged(shares: Array) -> Array:
    """Rows over the same stretch of a member added together, in order of member and place."""
    if not len(shares):
        return shares
    places = shares[:, :FIRST].round(9)
    order = np.lexsort(places.T[::-1])
    starts = np.flatnonzero(np.concatenate([[True], np.diff(places[order], axis=0).any(axis=1)]))
    sums = np.hstack([places[order[starts]], np.add.reduceat(shares[order, FIRST:], starts)])
    return sums[sums[:, FIRST:].any(axis=1)]
