"""Solid slabs on columns: two-way shear, the bars through each column, and the drift of the connection."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise, product

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from bimnsr.design.floors.decks import Deck
from bimnsr.design.floors.lines import facing
from bimnsr.design.floors.placed import Runs
from bimnsr.design.floors.plate_field import columns_under, plate_field
from bimnsr.design.floors.slab_steel import deck_runs
from bimnsr.model.analysis import Analysis
from bimnsr.model.bars import Bar
from bimnsr.model.checks import Check
from bimnsr.model.floor_plates import footprint, polygons_of
from bimnsr.model.geometry import Array
from bimnsr.model.members import Member
from bimnsr.model.units import KN, KN_M, MM, MPA, NONE, PERCENT
from bimnsr.nsr10 import punching
from bimnsr.nsr10.slabs import drift_without_shear_steel
from bimnsr.nsr10.strength_factors import SHEAR

OPENING_REACH = 10.0  # thicknesses within which an opening takes from the critical section (C.11.11.6)
BARS_THROUGH_CORE = 2  # C.13.3.8.5
CORE_INSET = 50.0
FAR = 1e5


def verify_punching(deck: Deck, bars: Sequence[Bar], analysis: Analysis | None) -> Iterator[Check]:
    columns = columns_under(deck)
    lying = [deck_runs(deck, bars, direction) for direction in (0, 1)] if columns else []
    for number, column in enumerate(columns):
        slab = min((panel.slab for panel in deck.panels if column in panel.columns), key=lambda slab: slab.thickness)
        shape = column_shape(deck, column)
        d = float(np.mean([_top_depth(facing(shape, k), lying[k], slab.thickness) for k in (0, 1)]))
        check = punching_check(deck, number, d)
        yield check
        through = min(_through_core(facing(shape, k), lying[k], slab.thickness) for k in (0, 1))
        yield Check(
            "slab.bars_through_column", slab.id, "C.13.3.8.5", BARS_THROUGH_CORE, through, NONE, place=column.end
        )
        if analysis and column.id in analysis.structure_of:
            direct = check.inputs["Vu"][0] / (check.inputs["bo"][0] * d * check.capacity)
            yield from _in_earthquakes(slab.id, column, direct, analysis)


def column_shape(deck: Deck, column: Member) -> BaseGeometry:
    return deck.plan(footprint(column))


def punching_check(deck: Deck, number: int, d: float) -> Check:
    """At one of the columns under the deck, with its greatest force and its greatest moments together."""
    column, reactions = columns_under(deck)[number], plate_field(deck).reactions
    slab = min((panel.slab for panel in deck.panels if column in panel.columns), key=lambda slab: slab.thickness)
    shape = column_shape(deck, column)
    sides, count = _critical_section(deck, shape, d, slab.thickness)
    perimeter, centroid, _ = punching.section_properties(sides, d)
    force = float(reactions.high[number, 0])
    ranges = zip(reactions.low[number, 1:], reactions.high[number, 1:], strict=True)
    moments = np.array(list(product(*ranges))) - force * (centroid - np.array(column.end[:2]) @ deck.turn)
    stresses = punching.moment_stresses(sides, d, moments) if count > 1 else np.full((1, 1), math.inf)
    aspect = max(column.section.b, column.section.h) / min(column.section.b, column.section.h)
    allowed = punching.concrete_stress(slab.concrete.fc, d, perimeter, aspect, punching.position_factor(count))
    inputs = {"Vu": (force, KN), "Mu": (float(np.abs(moments).max()), KN_M), "bo": (perimeter, MM), "d": (d, MM)}
    inputs |= {"vm": (min(float(stresses.max()), FAR), MPA), "vc": (allowed, MPA), "phi": (SHEAR, NONE)}
    stress = force / (perimeter * d) + inputs["vm"][0]
    return Check("slab.punching", slab.id, "C.11.11.7", stress, SHEAR * allowed, MPA, inputs, place=column.end)


def _critical_section(deck: Deck, column: BaseGeometry, d: float, thickness: float) -> tuple[Array, int]:
    """Its straight parts inside the slab and out of the shadow of openings, and how many sides those lie on."""
    side = math.sqrt(column.area)
    round_one = len(shapely.get_coordinates(column)) > 12
    x0, y0, x1, y1 = (column.centroid.buffer(side / 2, cap_style="square") if round_one else column).bounds
    ring = shapely.get_coordinates(shapely.box(x0 - d / 2, y0 - d / 2, x1 + d / 2, y1 + d / 2))
    centre, solid = np.array(column.centroid.coords[0]), deck.cast
    for hole in (ring for part in polygons_of(deck.cast) for ring in part.interiors):
        if hole.distance(column) < OPENING_REACH * thickness:
            solid = solid.difference(shapely.MultiPoint([centre, *shapely.get_coordinates(hole)]).convex_hull)
    found = [shapely.LineString(ends).intersection(solid) for ends in pairwise(ring)]
    parts = [
        shapely.get_coordinates(part)[[0, -1]] for line in found for part in shapely.get_parts(line) if part.length > 1
    ]
    return np.array(parts or [np.array([centre, centre + 1.0])]), sum(line.length > d for line in found)


def _top_depth(column: BaseGeometry, bars: Runs, thickness: float) -> float:
    start, low, end, high = column.bounds
    near = (bars.depth < thickness / 2) & (np.abs(bars.across - (low + high) / 2) < (high - low) / 2 + 1.5 * thickness)
    near &= (bars.ends[:, 0] < end) & (bars.ends[:, 1] > start)
    return thickness - float(bars.depth[near].mean()) if near.any() else thickness / 2


def _through_core(column: BaseGeometry, bars: Runs, thickness: float) -> int:
    start, low, end, high = column.bounds
    inside = (bars.depth > thickness / 2) & (bars.across > low + CORE_INSET) & (bars.across < high - CORE_INSET)
    return int((inside & (bars.ends[:, 0] < start + CORE_INSET) & (bars.ends[:, 1] > end - CORE_INSET)).sum())


def _in_earthquakes(slab: str, column: Member, shear_ratio: float, analysis: Analysis) -> Iterator[Check]:
    """The connection follows the drift of the storeys above and below it."""
    structure = analysis.structure_of[column.id]
    storeys = [storey for storey in structure.storeys if storey.bottom - 1 <= column.end[2] <= storey.top + 1]
    drift = max((max(storey.drift_ratio) for storey in storeys), default=0.0)
    inputs = {"k": (shear_ratio, NONE)}
    yield Check(
        "slab.connection_drift",
        slab,
        "C.21.13.6",
        drift,
        drift_without_shear_steel(shear_ratio),
        PERCENT,
        inputs,
        place=column.end,
    )
