"""Two-way shear in solid slabs: round their columns, with the moments that pass to them, and at the tips of walls."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from bimnsr.analysis.floors.decks import Deck
from bimnsr.analysis.floors.lines import facing
from bimnsr.analysis.floors.plate_field import plate_field
from bimnsr.design.floors.column_strips import ColumnStrip, column_strips, combinations_of
from bimnsr.design.floors.placed import Runs
from bimnsr.design.floors.slab_steel import deck_runs
from bimnsr.model.analysis import Analysis
from bimnsr.model.bars import Bar
from bimnsr.model.checks import Check
from bimnsr.model.floor_plates import footprint, polygons_of
from bimnsr.model.floors import Slab
from bimnsr.model.forces import Combination, Effects
from bimnsr.model.geometry import Array, Point
from bimnsr.model.members import Member
from bimnsr.model.units import KN, KN_M, MM, MPA, NONE, PERCENT
from bimnsr.model.wall_tops import WallTop
from bimnsr.nsr10 import punching
from bimnsr.nsr10.slab_column import BARS_THROUGH_CORE, all_by_flexure
from bimnsr.nsr10.slabs import drift_without_shear_steel
from bimnsr.nsr10.strength_factors import SHEAR

OPENING_REACH = 10.0  # thicknesses within which an opening takes from the critical section (C.11.11.6)
CORE_INSET = 50.0
FAR = 1e5
TIP_LENGTH = 2.0  # thicknesses of a wall that bear as a column would
TIP_ASPECT = 4.0  # the β of a tip, whose shear gathers at its end as that of a long column does
BEYOND_TIP = 200.0
WITH_EARTHQUAKE = Combination("", "C.21.13.6", {"D": 1.2, "F": 1.2, "L": 1.0, "Lr": 0.5})

Depth = Callable[[Slab, BaseGeometry], float]  # d of a slab over a support of this plan


@dataclass(frozen=True, slots=True, eq=False)
class CriticalSection:
    """`sides` are its straight parts inside the slab and out of the shadow of openings, on `count` of its sides."""

    sides: Array
    count: int
    d: float

    @property
    def perimeter(self) -> float:
        return punching.section_properties(self.sides, self.d)[0]

    def allowed(self, fc: float, aspect: float) -> float:
        return punching.concrete_stress(fc, self.d, self.perimeter, aspect, punching.position_factor(self.count))


@dataclass(frozen=True, slots=True, eq=False)
class Connection:
    """By combination: the `force` on a column, and the `moments` that span along each axis, about the section's
    centroid. A positive one adds to the shear, and hogs, on the side towards which its axis grows.
    `outer` tells the axes along which the slab ends at the column.
    """

    column: Member
    slab: Slab
    section: CriticalSection
    force: Effects
    moments: Effects
    with_earthquake: float
    outer: tuple[bool, bool]

    @property
    def allowed(self) -> float:
        b, h = self.column.section.b, self.column.section.h
        return self.section.allowed(self.slab.concrete.fc, max(b, h) / min(b, h))

    @property
    def shear_strength(self) -> float:
        return SHEAR * self.allowed * self.section.perimeter * self.section.d

    @property
    def by_flexure(self) -> list[bool]:
        """For each axis, whether the bars pass on all of the moment (C.13.5.3.3)."""
        light = all_by_flexure(float(self.force.high.max()) / self.shear_strength, corner=self.section.count < 3)
        return [light and outer for outer in self.outer]


def verify_punching(deck: Deck, bars: Sequence[Bar], analysis: Analysis | None) -> Iterator[Check]:
    lying = [deck_runs(deck, bars, direction) for direction in (0, 1)]
    yield from punching_checks(deck, analysis, top_depth(lying))
    yield from bars_through_columns(deck, lying, deck.columns, (0, 1))


def bars_through_columns(
    deck: Deck, lying: Sequence[Runs], columns: Sequence[Member], directions: Sequence[int]
) -> Iterator[Check]:
    for column in columns:
        slab, shape = _slab_at(deck, column), deck.plan(footprint(column))
        through = min(_through_core(facing(shape, k), lying[k], slab.thickness) for k in directions)
        name, clause = "slab.bars_through_column", "C.13.3.8.5"
        yield Check(name, slab.id, clause, BARS_THROUGH_CORE, through, NONE, place=column.end)


def top_depth(lying: Sequence[Runs]) -> Depth:
    return lambda slab, shape: float(np.mean([_depth(facing(shape, k), lying[k], slab.thickness) for k in (0, 1)]))


def punching_checks(deck: Deck, analysis: Analysis | None, depth: Depth) -> Iterator[Check]:
    strips, combinations = column_strips(deck, analysis), combinations_of(analysis)
    for connection in connections(deck, strips, combinations, depth):
        yield _with_moments(connection, combinations)
        if analysis and connection.column.id in analysis.structure_of:
            yield _drift(connection, analysis)
    if not deck.slab.ribbed:
        yield from _wall_tips(deck, strips, combinations, depth)


def connections(
    deck: Deck, strips: Sequence[ColumnStrip], combinations: Sequence[Combination], depth: Depth
) -> Iterator[Connection]:
    """The plate gives what gravity does to each column that has no beam, and its strips what the sway does."""
    gravity = plate_field(deck).reactions.under([*combinations, WITH_EARTHQUAKE])
    for number, column in enumerate(deck.columns):
        slab, shape = _slab_at(deck, column), deck.plan(footprint(column))
        section = _round_column(deck, shape, depth(slab, shape), slab.thickness)
        centre, spread = gravity.centre[:-1, number].copy(), gravity.spread[:-1, number].copy()
        lifts = np.zeros((len(combinations), 2))
        ends = [(strip.direction, end) for strip in strips for end in strip.ends if end.node == column.end]
        first, second = (any(end.outer for k, end in ends if k == direction) for direction in (0, 1))
        for k, end in ends:
            centre[:, 0] += end.lift.centre
            lifts[:, k] += end.inward * end.lift.spread
            centre[:, 1 + k] -= end.inward * end.moment.centre
            spread[:, 1 + k] += end.moment.spread
        force = Effects(centre[:, 0], spread[:, 0] + np.abs(lifts).sum(axis=1))
        offset = punching.section_properties(section.sides, section.d)[1] - np.array(column.end[:2]) @ deck.turn
        moments = Effects(
            centre[:, 1:] - np.outer(force.centre, offset), spread[:, 1:] + np.outer(force.spread, abs(offset))
        )
        yield Connection(column, slab, section, force, moments, float(gravity.high[-1, number, 0]), (first, second))


def _with_moments(connection: Connection, combinations: Sequence[Combination]) -> Check:
    """In each combination, its greatest force and its greatest moments together."""
    section, slab, d = connection.section, connection.slab, connection.section.d
    signs = np.array(list(product((-1, 1), repeat=2)))[:, None]
    moments = connection.moments.centre + signs * connection.moments.spread
    bending = np.full(len(combinations), FAR)
    if section.count > 1:
        bending = punching.moment_stresses(section.sides, d, moments * np.logical_not(connection.by_flexure)).max(
            axis=(0, 2)
        )
    stresses = connection.force.high / (section.perimeter * d) + bending
    row, allowed = int(stresses.argmax()), connection.allowed
    inputs = {"Vu": (float(connection.force.high[row]), KN), "Mu": (float(np.abs(moments[:, row]).max()), KN_M)}
    inputs |= {"bo": (section.perimeter, MM), "d": (d, MM), "vm": (float(bending[row]), MPA)}
    inputs |= {"vc": (allowed, MPA), "phi": (SHEAR, NONE)}
    name, place = combinations[row].name, connection.column.end
    return Check("slab.punching", slab.id, "C.11.11.7", float(stresses[row]), SHEAR * allowed, MPA, inputs, name, place)


def _drift(connection: Connection, analysis: Analysis) -> Check:
    """It follows the storeys above and below it. This stands for the 0.4·φVc of C.21.2.4.8, which allows 1.5 %."""
    place, ratio = connection.column.end, connection.with_earthquake / connection.shear_strength
    storeys = analysis.structure_of[connection.column.id].storeys
    drift = max((max(s.drift_ratio) for s in storeys if s.bottom - 1 <= place[2] <= s.top + 1), default=0.0)
    name, limit = "slab.connection_drift", drift_without_shear_steel(ratio)
    return Check(name, connection.slab.id, "C.21.13.6", drift, limit, PERCENT, {"k": (ratio, NONE)}, place=place)


def _wall_tips(
    deck: Deck, strips: Sequence[ColumnStrip], combinations: Sequence[Combination], depth: Depth
) -> Iterator[Check]:
    """The free end of a wall draws the load of the slab beyond it."""
    tips = list(_free_ends(deck))
    field = plate_field(deck)
    gravity = field.lifts.under(combinations) if tips else Effects(np.empty(0), np.empty(0))
    for top, node, tip, outward in tips:
        slab = min(deck.panels, key=lambda panel: panel.figure.distance(shapely.Point(tip))).slab
        length, aside = min(TIP_LENGTH * top.section.b, top.length / 2), outward[::-1] * (-1, 1)
        d = depth(slab, shapely.LineString([tip - length * outward, tip]).buffer(top.section.b / 2, cap_style="flat"))
        back, side = length + d / 2, (top.section.b + d) / 2
        ring = tip + np.array([(-back, -side), (d / 2, -side), (d / 2, side), (-back, side)]) @ [outward, aside]
        section = _within(ring, deck.cast, d)
        bearing = shapely.contains_xy(shapely.Polygon(ring), *field.mesh.nodes.T)
        forces = gravity.high[:, bearing].sum(axis=1)
        forces += sum(end.lift.high for strip in strips for end in strip.ends if math.dist(end.node, node) < length)
        row, allowed = int(forces.argmax()), section.allowed(slab.concrete.fc, TIP_ASPECT)
        inputs = {"bo": (section.perimeter, MM), "d": (d, MM), "vc": (allowed, MPA), "phi": (SHEAR, NONE)}
        capacity, name = SHEAR * allowed * section.perimeter * d, combinations[row].name
        yield Check("slab.wall_tip", slab.id, "C.11.11.2", float(forces[row]), capacity, KN, inputs, name, node)


def _free_ends(deck: Deck) -> Iterator[tuple[WallTop, Point, Array, Array]]:
    """Each with its place in the deck and its direction from the wall."""
    shapes = shapely.STRtree(deck.shapes)
    for top in (member for member in deck.members if isinstance(member, WallTop)):
        ends = deck.local(np.array([top.start, top.end]))[:, :2]
        for node, tip, other in zip((top.start, top.end), ends, ends[::-1], strict=True):
            outward = (tip - other) / top.length
            alone = len(shapes.query(shapely.Point(tip), "dwithin", BEYOND_TIP / 2)) == 1
            if alone and deck.figure.dwithin(shapely.Point(tip + BEYOND_TIP * outward), BEYOND_TIP / 4):
                yield top, node, tip, outward


def _slab_at(deck: Deck, column: Member) -> Slab:
    return min((panel.slab for panel in deck.panels if column in panel.columns), key=lambda slab: slab.thickness)


def _round_column(deck: Deck, column: BaseGeometry, d: float, thickness: float) -> CriticalSection:
    round_one = len(shapely.get_coordinates(column)) > 12
    square = column.centroid.buffer(math.sqrt(column.area) / 2, cap_style="square")
    box = square if round_one else shapely.oriented_envelope(column)
    centre, solid = np.array(column.centroid.coords[0]), deck.cast
    for hole in (ring for part in polygons_of(deck.cast) for ring in part.interiors):
        if hole.distance(column) < OPENING_REACH * thickness:
            solid = solid.difference(shapely.MultiPoint([centre, *shapely.get_coordinates(hole)]).convex_hull)
    rings = _opened(shapely.get_coordinates(box.buffer(d / 2, join_style="mitre"))[:-1], deck.cast)
    return min((_within(ring, solid, d) for ring in rings), key=lambda section: round(section.perimeter))


def _opened(corners: Array, floor: BaseGeometry) -> Iterator[Array]:
    """The closed ring, and those with sides taken out past a near edge, one of which may be shorter (C.11.11.1.2)."""
    middles = (corners + np.roll(corners, -1, axis=0)) / 2
    outward = middles - corners.mean(axis=0)
    moves = 2 * np.linalg.norm(np.roll(outward, 1, axis=0), axis=1) / np.linalg.norm(outward, axis=1) * outward.T
    near = shapely.contains_xy(floor, *middles.T) & ~shapely.contains_xy(floor, *(middles.T + moves))
    for taken in product(*((0, 1) if side else (0,) for side in near)):
        moved = corners + (moves * taken).T + np.roll((moves * taken).T, 1, axis=0)
        yield np.vstack([moved, moved[:1]])


def _within(ring: Array, solid: BaseGeometry, d: float) -> CriticalSection:
    found = [shapely.LineString(ends).intersection(solid) for ends in pairwise(ring)]
    parts = [shapely.get_coordinates(p)[[0, -1]] for line in found for p in shapely.get_parts(line) if p.length > 1]
    sides = np.array(parts or [np.array([ring[0], ring[0] + 1.0])])
    return CriticalSection(sides, sum(line.length > d for line in found), d)


def _depth(support: BaseGeometry, bars: Runs, thickness: float) -> float:
    start, low, end, high = support.bounds
    near = (bars.depth < thickness / 2) & (np.abs(bars.across - (low + high) / 2) < (high - low) / 2 + 1.5 * thickness)
    near &= (bars.ends[:, 0] < end) & (bars.ends[:, 1] > start)
    return thickness - float(bars.depth[near].mean()) if near.any() else thickness / 2


def _through_core(column: BaseGeometry, bars: Runs, thickness: float) -> int:
    """A bar that ends in the column counts if it is hooked beyond its middle."""
    start, low, end, high = column.bounds
    inside = (bars.depth > thickness / 2) & (bars.across > low + CORE_INSET) & (bars.across < high - CORE_INSET)
    insets = np.where(bars.hooked, (end - start) / 2, CORE_INSET)
    return int((inside & (bars.ends[:, 0] < start + insets[:, 0]) & (bars.ends[:, 1] > end - insets[:, 1])).sum())
