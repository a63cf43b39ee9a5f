"""A waffle on columns: its heads (C.13.1.5), its bands, and its column strips (C.13.1.10)."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from bimnsr.analysis.floors.decks import Deck
from bimnsr.analysis.floors.heads import STEP, least_reaches
from bimnsr.design.floors.band_demands import band_demand
from bimnsr.design.floors.column_strips import column_strips, combinations_of
from bimnsr.design.floors.slab_steel import deck_runs
from bimnsr.design.floors.verifying.clear_spacing import clear_spacing
from bimnsr.design.floors.verifying.column_strips import ColumnStrips
from bimnsr.design.floors.verifying.deflection import depth_check
from bimnsr.design.floors.verifying.punching import Connection, Depth, connections, top_depth, verify_punching
from bimnsr.design.floors.verifying.ribs import verify_rib
from bimnsr.model.analysis import Analysis
from bimnsr.model.bars import Bar
from bimnsr.model.checks import Check
from bimnsr.model.floor_plates import footprint, joined
from bimnsr.model.ribs import Joist, stiffness_share
from bimnsr.model.units import KN, M2, MM, MPA, NONE
from bimnsr.nsr10.depths import flat_slab_depth
from bimnsr.nsr10.joists import SHEAR_BONUS
from bimnsr.nsr10.shear import concrete_shear
from bimnsr.nsr10.strength_factors import SHEAR
from bimnsr.settings import Settings

SLACK = 5.0
OFF_HEAD = 10.0


def verify_waffle(
    deck: Deck, joists: Sequence[Joist], hosted: Mapping[str, list[Bar]], settings: Settings, analysis: Analysis | None
) -> Iterator[Check]:
    bars, strips = [bar for joist in joists for bar in hosted.get(joist.id, ())], ColumnStrips(deck, analysis)
    lying, roof = [deck_runs(deck, bars, k) for k in (0, 1)], all(panel.slab.roof for panel in deck.panels)
    for band in (joist for joist in joists if joist.kind == "band"):
        demand, own = band_demand(deck, band, joists, strips.strips, analysis), hosted.get(band.id, ())
        yield from verify_rib(band, demand, own, roof, settings)
        for k in (0, 1):
            yield from clear_spacing(deck, deck_runs(deck, own, k), k, settings.materials.aggregate)
    yield from (found.check for found in strips.checks(lying))
    yield from verify_punching(deck, bars, analysis)
    yield from concrete_checks(deck, joists, settings, analysis, top_depth(lying))


def concrete_checks(
    deck: Deck, joists: Sequence[Joist], settings: Settings, analysis: Analysis | None, depth: Depth
) -> Iterator[Check]:
    strips, slab = column_strips(deck, analysis), deck.slab
    solid = joined(deck.plan(joist.footprint()) for joist in joists if joist.kind == "head")
    webs = joined(deck.plan(joist.footprint()) for joist in joists if joist.kind != "head")
    for joint in connections(deck, strips, combinations_of(analysis), depth):
        yield from _head(deck, joint, solid, webs)
    for strip in strips:
        least, place = flat_slab_depth(strip.clear, settings.materials.fy), strip.member.start
        equal = slab.thickness * stiffness_share(slab.rib_sizes, slab.thickness) ** (1 / 3)
        yield depth_check("slab.equivalent_depth", strip.member.slab, least, equal, strip.clear, place)


def _head(deck: Deck, joint: Connection, solid: BaseGeometry, webs: BaseGeometry) -> Iterator[Check]:
    """It holds the critical section, and the concrete of the ribs that leave it takes all of the column's load."""
    column, slab, d = joint.column, joint.slab, joint.section.d
    centre, (back, on) = deck.local(np.array(column.end))[:2], least_reaches(deck, column)
    least = shapely.box(*(centre - back), *(centre + on)).union(deck.plan(footprint(column)).buffer(d / 2))
    least = least.intersection(deck.figure)
    found = least.intersection(solid.buffer(SLACK)).area
    yield Check("slab.head_size", slab.id, "C.13.1.5", round(least.area), round(found), M2, place=column.end)
    own = solid.intersection(least.envelope.buffer(STEP + SLACK, join_style="mitre")).envelope
    width = own.buffer(OFF_HEAD, join_style="mitre").boundary.intersection(webs).length if own.area else 0.0
    fc, force = slab.concrete.fc, float(joint.force.high.max())
    inputs = {"fc": (fc, MPA), "bw": (width, MM), "d": (d, MM), "phi": (SHEAR, NONE)}
    capacity = SHEAR * SHEAR_BONUS * concrete_shear(fc, width, d)
    yield Check("slab.head_shear", slab.id, "C.8.13.8", force, capacity, KN, inputs, place=column.end)
