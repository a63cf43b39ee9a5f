"""Whether a floor is deep enough, judged before the frame has its bars."""

import math
from collections.abc import Hashable

import numpy as np

from bimnsr.analysis.floors.decks import Deck, Panel
from bimnsr.design.floors.added_demands import panel_demands
from bimnsr.design.floors.reinforcing.bands import BandReinforcer
from bimnsr.design.floors.reinforcing.meshes import topping_meshes
from bimnsr.design.floors.reinforcing.ribs import RibReinforcer
from bimnsr.design.floors.reinforcing.room import Room
from bimnsr.design.floors.reinforcing.slabs import CLOSEST, COMFORTABLE
from bimnsr.design.floors.rib_demands import Lane
from bimnsr.design.floors.sections import needed_area
from bimnsr.design.floors.slab_demands import PanelDemand
from bimnsr.design.floors.verifying.deflection import slab_deflection
from bimnsr.design.floors.verifying.punching import punching_checks
from bimnsr.design.floors.verifying.slabs import shear_check
from bimnsr.design.floors.verifying.toppings import mesh_checks, proportions, topping_steel
from bimnsr.design.floors.verifying.waffles import concrete_checks
from bimnsr.model.analysis import Analysis
from bimnsr.model.checks import Check
from bimnsr.model.floor_plates import joined, polygons_of
from bimnsr.model.floors import Slab
from bimnsr.model.ribs import Joist
from bimnsr.nsr10.materials import beta1
from bimnsr.nsr10.slabs import shrinkage_ratio
from bimnsr.settings import Settings

SLAB_STEP = 10.0
RIB_STEP = 50.0
THINNEST_SLAB = 100.0  # that holds two mats with their covers
THINNEST_ON_COLUMNS = 220.0  # that holds the hooks of its own bars and of the columns'
LIKELY_COVER = 39.0  # to the centre of the inner layer
BAND_COVER = 55.0
RIB_SAG_SHARE = 0.96  # the real beams' bars may push a rib's a little further in than the usual ones do
RESERVE = 0.9  # of each limit, as the beams may yet change and the bars may not lie where they would like
MOST_STEEL = 0.7  # of the ratio at which a section stops being tension-controlled
MOST_GROWTH = 1.15  # in one round, since cracking makes the first estimate too large
DRIFT_WHEN_SIZED = 0.01
BEAM_STEEL = (50.0, 85.0)  # from a face of a beam, where its bars usually lie
_FOR_TOPPING = ("joist.topping_moment", "joist.topping", "slab.mesh_cover")
_FOR_BAND_DEPTH = ("joist.shear", "ductility", "deflection", "negative_moment", "transfer_moment_top")
_NOT_FOR_DEPTH = ("joist.integrity", "joist.steel_into_support")


def solid_depths(deck: Deck, settings: Settings, analysis: Analysis | None) -> dict[str, float]:
    """A greater thickness for each panel that would not pass. One on columns needs the `analysis` for its sway."""
    ratios = {panel: _excess(deck, panel, demand, settings) for panel, demand in panel_demands(deck, analysis).items()}
    for check in punching_checks(deck, analysis, lambda slab, _: slab.thickness - LIKELY_COVER):
        for panel in (panel for panel in ratios if panel.slab.id == check.member):
            ratios[panel] = max(ratios[panel], (_when_sized(check) / RESERVE) ** (1 / 3))
    depths: dict[str, float] = {}
    for panels in [list(ratios)] if deck.strips else _cast_as_one(list(ratios)):
        depth = max([THINNEST_ON_COLUMNS if deck.strips else 0.0, *(_thicker(p, ratios[p]) for p in panels)])
        depths |= {panel.slab.id: depth for panel in panels if panel.slab.thickness < depth}
    return depths


def _cast_as_one(panels: list[Panel]) -> list[list[Panel]]:
    """Those that meet with no beam or wall between them. Their bottom bars are lapped, so they are equally thick."""
    parts = polygons_of(joined(panel.clear for panel in panels))
    return [[panel for panel in panels if part.intersection(panel.clear).area > 1.0] for part in parts]


def _thicker(panel: Panel, ratio: float) -> float:
    h = panel.slab.thickness
    return max(math.ceil(h * min(ratio, MOST_GROWTH) / SLAB_STEP) * SLAB_STEP if ratio > 1 else h, THINNEST_SLAB)


def _when_sized(check: Check) -> float:
    """Sizing will bring the drift within its limit."""
    return min(check.demand, DRIFT_WHEN_SIZED) / check.capacity if check.id == "slab.connection_drift" else check.ratio


def _excess(deck: Deck, panel: Panel, demand: PanelDemand, settings: Settings) -> float:
    """About the factor by which the thickness falls short."""
    slab, fy = panel.slab, settings.materials.fy
    fc, d = slab.concrete.fc, max(slab.thickness - LIKELY_COVER, 1.0)
    most = min(
        MOST_STEEL * 0.85 * beta1(fc) * fc / fy * 3 / 8 * d,
        max(s.area for s in settings.flooring.slab_bars) / (COMFORTABLE if panel.columns else CLOSEST) / 1.3,
    )
    moments = [[stations.sagging.max(), stations.hogging.max()] for stations in demand.stations]
    areas = np.maximum(needed_area(moments, 1.0, fc, fy, d), shrinkage_ratio(fy) * slab.thickness)
    steel = [[(area, d) for area in faces] for faces in areas.tolist()]
    sags = [check for check in slab_deflection(deck, panel, demand, steel, settings) if "deflection" in check.id]
    shears = [
        shear_check(deck, panel, stations, k, np.full(len(stations.along), d))
        for k, stations in enumerate(demand.stations)
    ]
    return max(
        math.sqrt(float(areas.max()) / most),
        *((check.ratio / RESERVE) ** (1 / 6) for check in sags),
        *(math.sqrt(check.ratio / RESERVE) for check in shears),
    )


def topping_suffices(deck: Deck, joists: list[Joist]) -> bool:
    """Whether the mesh that it needs passes, and fits in it with its covers."""
    meshes, panels = list(topping_meshes(deck, joists, {})), {panel.slab.id: panel for panel in deck.panels}
    for mesh in meshes:
        panel, through = panels[mesh.host], [joist for joist in joists if mesh.host in joist.slabs]
        checks = (
            *topping_steel(deck, panel, through, [mesh]),
            *mesh_checks(deck, panel, mesh),
            *proportions(deck, panel, through),
        )
        if any(check.id in _FOR_TOPPING and not check.ok for check in checks):
            return False
    return True


def bands_suffice(deck: Deck, joists: list[Joist], settings: Settings, analysis: Analysis | None) -> bool:
    """Whether the heads and the bands of a waffle on columns pass, with no help from the bars of its ribs."""
    if not any(joist.kind == "band" for joist in joists):
        return True

    def depth(slab: Slab, _: object) -> float:
        return slab.thickness - BAND_COVER

    checks = (*punching_checks(deck, analysis, depth), *concrete_checks(deck, joists, settings, analysis, depth))
    if any(_when_sized(check) > RESERVE for check in checks if check.id != "slab.head_size"):
        return False
    failing = BandReinforcer(deck, joists, settings, analysis).reinforced(Room(), (), RESERVE).failing
    return not any(check.id.endswith(_FOR_BAND_DEPTH) for check in failing)


def ribs_suffice(deck: Deck, joists: list[Joist], settings: Settings, known: dict[Hashable, bool]) -> bool:
    """Each kind of rib is reinforced once, through beams with the usual bars. `known` holds those already tried."""
    reinforcer = RibReinforcer(deck, joists, Room(), settings, RIB_SAG_SHARE)
    for joist in (joist for joist in joists if joist.kind == "rib"):
        key = (reinforcer.likeness(joist), joist.width, joist.depth, joist.topping, joist.concrete, deck.slab.roof)
        if key not in known:
            failing = reinforcer.reinforced(joist, _usual_beams(deck, joist)).failing
            known[key] = all(check.id in _NOT_FOR_DEPTH for check in failing)
        if not known[key]:
            return False
    return True


def _usual_beams(deck: Deck, joist: Joist) -> Room:
    lane, room, (least, most) = Lane.of(deck, joist), Room(), BEAM_STEEL
    boxes = [
        (
            lane.along + start,
            lane.across - joist.width,
            top,
            lane.along + start + 16,
            lane.across + joist.width,
            top + most - least,
        )
        for near, far in joist.bearings
        for start in (near + least, far - least - 16)
        for top in (least, joist.depth - most)
    ]
    room.add(np.array(boxes).reshape(-1, 6), lane.direction)
    return room
