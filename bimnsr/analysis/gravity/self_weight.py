"""The own weight of slabs, beams and columns, with no concrete counted twice.

A slab is weighed over its whole panel and a column from node to node. A beam is weighed between the faces of what it
ends in. Beams and columns then give up the slab that lies inside them, unless the engineer stated the slab's weight.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import shapely

from bimnsr.analysis.gravity.layout import Layout
from bimnsr.analysis.gravity.ledger import Ledger, Parcel
from bimnsr.analysis.gravity.shares import COLUMNS, FIRST, FROM, MEMBER, MX, TO, scaled
from bimnsr.analysis.gravity.slab_weight import slab_weight
from bimnsr.model.building import Building
from bimnsr.model.findings import info, warning
from bimnsr.model.geometry import Array, Point, Point2
from bimnsr.model.materials import CONCRETE_WEIGHT
from bimnsr.model.members import Member
from bimnsr.model.sections import Section, area, outline
from bimnsr.model.units import KPA

IN_LINE = math.cos(math.radians(30))
LEAST_CLEAR = 0.1  # of a beam's length, however much of it lies inside its supports
FAR = 1e4

End = tuple[int, int, Point2]  # a beam, 0 for its start or 1 for its end, and its direction in plan from there


def add_slab_weights(building: Building, ledger: Ledger) -> None:
    layout = ledger.layout
    guessed: dict[tuple[bool, float], list[str]] = defaultdict(list)
    for index, shares in layout.unit_shares.items():
        slab, size = building.slabs[index], layout.seats[index].panel.moments[0]
        weight, parcel = slab_weight(slab), Parcel(shares, size, index)
        ledger.load("D", parcel, weight)
        ledger.weigh(parcel, weight)
        ledger.note(slab.level, "D", "slabs", weight * size, slab.system, weight)
        if slab.self_weight is None and slab.system != "solid" and not slab.ribs.share:
            guessed[slab.system == "light_roof", weight].append(slab.id)
    for (light, weight), slabs in guessed.items():
        finding, message = (warning, "gravity.light_roof_weight") if light else (info, "gravity.rib_weight")
        ledger.findings.append(finding(message, weight=KPA.of(weight)).about(members=slabs))


class FrameWeight:
    """Finds once how the members of a layout meet, and then weighs any sections."""

    def __init__(self, building: Building, layout: Layout) -> None:
        self._layout = layout
        runs = np.diff(layout.plan[: layout.member_count], axis=1)[:, 0]
        self._along = runs / np.maximum(np.linalg.norm(runs, axis=1), 1e-9)[:, None]
        heads = {member.end: index for index, member in enumerate(building.members) if member.kind == "column"}
        nodes: dict[Point, list[End]] = defaultdict(list)
        for index, (member, (x, y)) in enumerate(zip(building.members, self._along.round(6).tolist(), strict=True)):
            if member.kind != "column":
                nodes[member.start].append((index, 0, (x, y)))
                nodes[member.end].append((index, 1, (-x, -y)))
        self._at_columns = [(heads[node], ends) for node, ends in nodes.items() if node in heads]
        self._at_beams = [ends for node, ends in nodes.items() if node not in heads and len(ends) > 2]

    def add(self, building: Building, ledger: Ledger) -> None:
        members = building.members
        if not members:
            return
        lengths, is_column = self._layout.lengths[: len(members)], self._layout.is_column[: len(members)]
        areas = np.array([area(member.section) for member in members])
        trims = self._trims(members) / lengths[:, None]
        trims *= (1 - LEAST_CLEAR) / np.maximum(trims.sum(axis=1, keepdims=True), 1 - LEAST_CLEAR)
        clear = lengths * (1 - trims.sum(axis=1))
        weights = np.maximum(CONCRETE_WEIGHT * areas * clear - self._slab_inside(building, areas, clear), 0.0)

        shares = np.zeros((len(members), COLUMNS))
        shares[:, MEMBER], shares[:, FROM], shares[:, TO] = np.arange(len(members)), trims[:, 0], 1 - trims[:, 1]
        shares[:, FIRST:MX] = weights[:, None] / 2
        ledger.shares["D"].append(shares)
        ledger.member_weights.append(shares[~is_column])
        for node in (0.0, 1.0):
            halves = scaled(shares[is_column], 0.5)
            halves[:, FROM:FIRST] = node
            ledger.member_weights.append(halves)
        for member, weight in zip(members, weights.tolist(), strict=True):
            ledger.note(member.level, "D", "columns" if member.kind == "column" else "beams", weight)

    def _trims(self, members: Sequence[Member]) -> Array:
        """The length of each member that lies inside another, at its start and at its end."""
        trims = [[0.0, 0.0] for _ in members]
        for head, ends in self._at_columns:
            column = members[head]
            for index, end, direction in ends:
                beam = members[index]
                offset = beam.end_offset if end else beam.start_offset
                trims[index][end] = _length_inside(
                    column.section, column.rotation, column.end_offset[:2], beam.section.b, offset[:2], direction
                )
        for ends in self._at_beams:
            through = [(i, way) for i, _, way in ends if any(_dot(way, other) < -IN_LINE for _, _, other in ends)]
            if through:
                carrier, way = max(through, key=lambda beam: members[beam[0]].section.h)
                held = members[carrier].section
                for index, end, direction in ends:
                    if abs(_dot(way, direction)) < IN_LINE:
                        trims[index][end] = held.b / 2 * min(held.h / members[index].section.h, 1.0)
        return np.array(trims).reshape(-1, 2)

    def _slab_inside(self, building: Building, areas: Array, clear: Array) -> Array:
        """The weight of slab that each member takes the place of."""
        slab, member, fractions = self._layout.contacts
        framed = member < len(areas)
        slab, member, fractions = slab[framed], member[framed], fractions[framed]
        counted = [
            0.0 if s.self_weight is not None or s.system == "light_roof" else slab_weight(s) for s in building.slabs
        ]
        widths = np.array([m.section.b for m in building.members])
        offsets = np.array([(*m.start_offset[:2], *m.end_offset[:2]) for m in building.members]).reshape(-1, 2, 2)
        to_left = (offsets.mean(axis=1) * self._along[:, ::-1] * (-1, 1)).sum(axis=1)
        left = np.clip(widths / 2 + to_left, 0.0, widths)
        in_beam = (fractions[:, 0] * left[member] + fractions[:, 1] * (widths - left)[member]) * clear[member]
        is_column = self._layout.is_column[member]
        plan = np.where(is_column, fractions[:, 0] * areas[member], in_beam)
        deepest = np.where(is_column, np.inf, CONCRETE_WEIGHT * (areas / widths)[member])
        return np.bincount(member, plan * np.minimum(np.array(counted)[slab], deepest), len(areas)).astype(float)


def _dot(a: Point2, b: Point2) -> float:
    return a[0] * b[0] + a[1] * b[1]


@lru_cache(maxsize=4096)
def _length_inside(column: Section, rotation: float, centre: Point2, width: float, start: Point2, way: Point2) -> float:
    """The length of beam that has as much area in plan as the part of it inside a column."""
    cos, sin = math.cos(rotation), math.sin(rotation)
    footprint = shapely.Polygon(np.array(outline(column)) @ [[cos, sin], [-sin, cos]] + centre)
    beam = shapely.LineString([start, (start[0] + FAR * way[0], start[1] + FAR * way[1])])
    return float(beam.buffer(width / 2, cap_style="flat").intersection(footprint).area / width)
