"""What bends the strips of slabs on columns. The columns have their load already, so all of this sums to nothing."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely

from bimnsr.analysis.gravity.layout import Layout
from bimnsr.analysis.gravity.ledger import Pressure
from bimnsr.model.geometry import Array, Point
from bimnsr.model.loads import GravityCase
from bimnsr.model.member_loads import Indices, LineLoads, LoadSet, PointLoads
from bimnsr.model.slab_strips import SlabStrip

TRANSFERRED = 0.75  # of the load beside a strip: the part that gives its columns no less moment than a plate does
TO_INNER_SUPPORT = (0.70 - 0.26) / 8  # of an end span's load, by the moments of C.13.6.3.3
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
        self.patterns, self._inward = _in_lines(strips)

    def forces(self, pressures: Sequence[Pressure], case: GravityCase) -> Array:
        """On each piece of each strip."""
        forces = np.zeros(len(self._cells))
        for load in (load for load in pressures if load.case == case) if len(forces) else ():
            cells = self._floors.get(round(self._layout.slabs[load.slab].elevation, -2), [])
            figure = self._layout.figures[load.slab] if load.figure is None else load.figure
            forces[cells] += load.value * shapely.area(shapely.intersection(self._cells[cells], figure))
        return forces.reshape(-1, PIECES)

    def added(self, loads: LoadSet, forces: Array) -> LoadSet:
        """Each strip is bent by its `forces` and lifted at its ends. An end span leans on its inner support."""
        strips = np.flatnonzero(forces.any(axis=1))
        if not len(strips):
            return loads
        forces, lengths, members = forces[strips], self._lengths[strips, None], strips + self._layout.member_count
        cuts = np.linspace(0.0, 1.0, PIECES + 1)
        x = (lengths[:, :, None] * np.column_stack([cuts[:-1], cuts[1:]])).reshape(-1, 2)
        w = np.repeat((TRANSFERRED * forces * PIECES / lengths).reshape(-1, 1), 2, axis=1)
        centres = (cuts[:-1] + cuts[1:]) / 2
        lifts = -TRANSFERRED * forces @ np.column_stack([1 - centres, centres])
        lifts += TO_INNER_SUPPORT * np.outer(self._inward[strips] * forces.sum(axis=1), (-1.0, 1.0))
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
    rings = [[(a, -right, 0), (b, -right, 0), (b, left, 0), (a, left, 0)] for a, b in pairwise(cuts)]
    return [shapely.Polygon(ring) for ring in strip.axes.to_outer(rings)[:, :, :2]]


def _in_lines(strips: Sequence[SlabStrip]) -> tuple[Indices, Array]:
    """A pattern for each: 0 and 1 by turns along the lines that run nearer to X, and 2 and 3 along the others.

    And +1 where only its end goes on into another strip, or −1 where only its start does.
    """
    ways = [int(abs(strip.axes.basis[0, 1]) > abs(strip.axes.basis[0, 0])) for strip in strips]
    meeting = Counter((node, way) for strip, way in zip(strips, ways, strict=True) for node in (strip.start, strip.end))
    reached: dict[tuple[Point, int], int] = {}
    patterns, inward = np.zeros(len(strips), dtype=np.intp), np.zeros(len(strips))
    for number in sorted(range(len(strips)), key=lambda n: min(strips[n].start[ways[n]], strips[n].end[ways[n]])):
        strip, way = strips[number], ways[number]
        first, last = (strip.start, strip.end) if strip.start[way] < strip.end[way] else (strip.end, strip.start)
        reached[last, way] = 1 - reached.get((first, way), 1)
        patterns[number] = 2 * way + reached[last, way]
        inward[number] = (meeting[strip.end, way] > 1) - (meeting[strip.start, way] > 1)
    return patterns, inward
