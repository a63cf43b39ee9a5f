"""The seismic masses of the weights on slabs, members and walls."""

from collections.abc import Sequence

import numpy as np

from bimnsr.analysis.gravity.layout import Layout
from bimnsr.analysis.gravity.ledger import SlabWeight
from bimnsr.analysis.gravity.results import Masses
from bimnsr.analysis.gravity.shares import FIRST, FROM, LAST, TO, forces_of, members_of
from bimnsr.model.geometry import Array
from bimnsr.model.units import GRAVITY
from bimnsr.model.walls import Wall

WEIGHT, X, Y, Z, POLAR, SLAB, MEMBER, WALL, ALONG = range(9)


def masses(layout: Layout, slabs: list[SlabWeight], shares: Array, walls: Sequence[Wall], weights: Array) -> Masses:
    """`shares` are the weights that stand on members and on the tops of walls, and `weights` those of the `walls`."""
    rows = np.vstack([_on_slabs(layout, slabs), _on_members(layout, shares, walls), _of_walls(walls, weights)])
    slab, member, wall = rows[:, SLAB:ALONG].astype(np.intp).T
    mass, polar = rows[:, WEIGHT] / GRAVITY, rows[:, POLAR] / GRAVITY
    return Masses(mass, rows[:, X:POLAR], polar, slab, member, rows[:, ALONG], wall)


def _rows(weight: Array, at: Array, polar: Array) -> Array:
    return np.column_stack([weight, at, polar, np.tile([-1.0, -1.0, -1.0, 0.0], (len(weight), 1))])


def _on_slabs(layout: Layout, weights: list[SlabWeight]) -> Array:
    slab, weight, x, y, polar = np.array(weights, dtype=float).reshape(-1, 5).T
    elevations = np.array([slab.elevation for slab in layout.slabs])[slab.astype(np.intp)]
    rows = _rows(weight, np.column_stack([x, y, elevations]), polar)
    rows[:, SLAB] = slab
    return rows


def _on_members(layout: Layout, shares: Array, walls: Sequence[Wall]) -> Array:
    shares = shares[forces_of(shares) > 0]
    weight, member = forces_of(shares), members_of(shares)
    first, last = shares[:, FIRST] / weight, shares[:, LAST] / weight
    centre = np.clip((first + 2 * last) / 3, 0.0, 1.0)
    variance = np.maximum((first + 3 * last) / 6 - centre**2, 0.0)
    stretch = shares[:, TO] - shares[:, FROM]
    along = shares[:, FROM] + stretch * centre
    runs = layout.ends[member, 1] - layout.ends[member, 0]
    polar = weight * variance * stretch**2 * (runs[:, :2] ** 2).sum(axis=1)
    rows = _rows(weight, layout.ends[member, 0] + along[:, None] * runs, polar)
    rows[:, MEMBER], rows[:, ALONG] = member, along

    tops = member >= layout.member_count
    wall, near = layout.on_walls(member[tops])
    lengths = np.array([each.length for each in walls])[wall]
    rows[tops, MEMBER], rows[tops, WALL] = -1, wall
    rows[tops, ALONG] = (near + along[tops] * layout.lengths[member[tops]]) / lengths
    return rows


def _of_walls(walls: Sequence[Wall], weights: Array) -> Array:
    rows = []
    for index in np.flatnonzero(weights).tolist():
        wall, half = walls[index], weights[index] / 2
        along, variance = _spread(wall)
        x, y = (a + (b - a) * along for a, b in zip(wall.start, wall.end, strict=True))
        rows += [(half, x, y, z, half * variance, -1, -1, index, along) for z in (wall.bottom, wall.top)]
    return np.array(rows, dtype=float).reshape(-1, ALONG + 1)


def _spread(wall: Wall) -> tuple[float, float]:
    """The centre of its face less its openings, as a fraction of its length, and the variance about that."""
    parts = [(wall.top - wall.bottom, 0.0, wall.length), *((o.bottom - o.top, o.start, o.end) for o in wall.openings)]
    area, first, second = (sum(h * (b**n - a**n) / n for h, a, b in parts) for n in (1, 2, 3))
    if area <= 0 or not 0 <= first / area <= wall.length:
        return 0.5, wall.length**2 / 12
    return first / area / wall.length, max(second / area - (first / area) ** 2, 0.0)
