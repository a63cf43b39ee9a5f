"""What bends the strips of slabs on columns. The columns have their load already, so all of this sums to nothing."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from bimnsr.analysis.gravity.layout import Layout
from bimnsr.analysis.gravity.ledger import Pressure
from bimnsr.model.geometry import Array
from bimnsr.model.loads import GravityCase
from bimnsr.model.member_loads import Indices, LineLoads, LoadSet, PointLoads
from bimnsr.model.slab_strips import SlabStrip

TRANSFERRED = 0.75  # of the load beside a strip, the part whose fixed-end moment reaches the columns
PIECES = 4  # along a strip, over each of which a wall or a patch is spread


class StripLoads:
    """Strips come after the building's members. `patterns` tells apart those that follow each other."""

    def __init__(self, layout: Layout, strips: Sequence[SlabStrip]) -> None:
        self._layout = layout
        self._lengths = np.array([strip.length for strip in strips])
        self._cells = np.array([cell for strip in strips for cell in _cells(strip)], dtype=object)
        self._floors: dict[float, list[int]] = defaultdict(list)
        for number, strip in enumerate(strips):
            self._floors[round(strip.start[2], -2)] += range(PIECES * number, PIECES * (number + 1))
        self.patterns = _alternate(strips)

    def forces(self, pressures: Sequence[Pressure], case: GravityCase) -> Array:
        """On each piece of each strip."""
        forces = np.zeros(len(self._cells))
        for load in (load for load in pressures if load.case == case) if len(forces) else ():
            cells = self._floors.get(round(self._layout.slabs[load.slab].elevation, -2), [])
            figure = self._layout.figures[load.slab] if load.figure is None else load.figure
            forces[cells] += TRANSFERRED * load.value * shapely.area(shapely.intersection(self._cells[cells], figure))
        return forces.reshape(-1, PIECES)

    def added(self, loads: LoadSet, forces: Array) -> LoadSet:
        """Each strip bears its `forces`, and its ends are lifted by their reactions."""
        strips = np.flatnonzero(forces.any(axis=1))
        if not len(strips):
            return loads
        forces, lengths, members = forces[strips], self._lengths[strips, None], strips + self._layout.member_count
        cuts = np.linspace(0.0, 1.0, PIECES + 1)
        x = (lengths[:, :, None] * np.column_stack([cuts[:-1], cuts[1:]])).reshape(-1, 2)
        w = np.repeat((forces * PIECES / lengths).reshape(-1, 1), 2, axis=1)
        centres = (cuts[:-1] + cuts[1:]) / 2
        lifts = -forces @ np.column_stack([1 - centres, centres])
        lines, points = loads.lines, loads.points
        return replace(
            loads,
            lines=LineLoads(
                np.append(lines.member, np.repeat(members, PIECES)),
                np.vstack([lines.x, x]),
                np.vstack([lines.w, w]),
                np.append(lines.torque, np.zeros(len(x))),
            ),
            points=PointLoads(
                np.append(points.member, np.repeat(members, 2)),
                np.append(points.x, lengths * (0.0, 1.0)),
                np.append(points.force, lifts),
                np.vstack([points.moment, np.zeros((lifts.size, 2))]),
            ),
        )


def _cells(strip: SlabStrip) -> list[shapely.Polygon]:
    left, right = strip.sides
    cuts = np.linspace(0.0, strip.length, PIECES + 1)
    rings = [[(a, -right, 0), (b, -right, 0), (b, left, 0), (a, left, 0)] for a, b in zip(cuts, cuts[1:], strict=False)]
    return [shapely.Polygon(ring) for ring in strip.axes.to_outer(rings)[:, :, :2]]


def _alternate(strips: Sequence[SlabStrip]) -> Indices:
    """0 and 1 by turns along each line of strips that runs nearer to X, and 2 and 3 along the others."""
    ways = [int(abs(strip.axes.basis[0, 1]) > abs(strip.axes.basis[0, 0])) for strip in strips]
    ends = [sorted((strip.start, strip.end), key=lambda node: node[way]) for strip, way in zip(strips, ways, strict=True)]
    reached: dict[object, int] = {}
    patterns = np.zeros(len(strips), dtype=np.intp)
    for number in sorted(range(len(strips)), key=lambda number: ends[number][0][ways[number]]):
        (first, last), way = ends[number], ways[number]
        reached[last, way] = 1 - reached.get((first, way), 1)
        patterns[number] = 2 * way + reached[last, way]
    return patterns
