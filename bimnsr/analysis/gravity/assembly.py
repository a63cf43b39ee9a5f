"""The gravity loads of a building. What does not depend on the sections is found once and kept while they change."""

from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import get_args

import numpy as np

from bimnsr.analysis.gravity.column_loads import ColumnLoads
from bimnsr.analysis.gravity.continuity import Continuity
from bimnsr.analysis.gravity.floor_loads import FloorLoads
from bimnsr.analysis.gravity.layout import Layout
from bimnsr.analysis.gravity.ledger import Ledger, Pressure
from bimnsr.analysis.gravity.load_sets import LoadSets
from bimnsr.analysis.gravity.masses import masses
from bimnsr.analysis.gravity.patterns import pattern_sets
from bimnsr.analysis.gravity.placed_loads import PlacedLoads
from bimnsr.analysis.gravity.reduction import live_reduction
from bimnsr.analysis.gravity.results import GravityLoads
from bimnsr.analysis.gravity.self_weight import FrameWeight, add_slab_weights
from bimnsr.analysis.gravity.shares import joined, overhanging
from bimnsr.analysis.gravity.uses import floor_areas, project_use
from bimnsr.analysis.gravity.wall_weight import structural_weights
from bimnsr.model.building import Building
from bimnsr.model.findings import Finding, info, warning
from bimnsr.model.geometry import Array
from bimnsr.model.loads import GravityCase
from bimnsr.model.member_loads import LoadSet
from bimnsr.model.slab_strips import slab_strips
from bimnsr.model.take_off import LoadSource, TakeOffItem
from bimnsr.model.wall_tops import carriers
from bimnsr.nsr10.gravity_loads import STORAGE_LIVE_IN_MASS
from bimnsr.settings import Settings
from bimnsr.settings.gravity import Gravity

PATTERNED: tuple[GravityCase, ...] = ("L", "Lr", "F")


@dataclass(frozen=True, slots=True)
class _Problem:
    """Two problems are equal when they differ only in sections and materials."""

    layout: object
    loads: Gravity
    altitude: float | None
    building: Building = field(compare=False)


@dataclass(frozen=True, slots=True, eq=False)
class _Superimposed:
    ledger: Ledger
    frame: FrameWeight
    load_sets: LoadSets
    variable: tuple[LoadSet, ...]
    reduction: Array
    half_live: bool
    continuity: Continuity
    slab_weights: dict[tuple[Pressure, ...], Array] = field(default_factory=dict)


def gravity_loads(building: Building, settings: Settings) -> GravityLoads:
    kept = _kept(building, settings)
    layout = kept.ledger.layout
    own = Ledger(layout)
    kept.frame.add(building, own)
    add_slab_weights(building, own)
    walls = structural_weights(building, own, settings)

    if (weights := tuple(own.pressures)) not in kept.slab_weights:
        kept.slab_weights[weights] = kept.continuity.shares(weights, patterned=False)
    dead = joined([*own.shares["D"], kept.slab_weights[weights], *kept.ledger.shares.get("D", ())])
    member_weights = joined(own.member_weights + kept.ledger.member_weights)
    take_off = _in_order(building, own.take_off() + kept.ledger.take_off())
    plates = ColumnLoads(building, settings, kept.ledger, own)
    carried = plates.with_dead(kept.load_sets, dead)
    sets = (
        replace(carried, walls=replace(carried.walls, weights=walls)),
        *kept.variable,
        *plates.variable(kept.load_sets),
    )
    return GravityLoads(
        sets=sets,
        masses=masses(layout, own.slab_weights + kept.ledger.slab_weights, member_weights, building.walls, walls),
        totals={s.case: sum(item.force for item in take_off if item.case == s.case) for s in sets},
        live_reduction=np.append(kept.reduction, np.ones(len(slab_strips(building)))),
        half_live=kept.half_live,
        overhangs=kept.load_sets.at_tips(joined([dead, own.withheld("D"), kept.ledger.withheld("D")])),
        take_off=take_off,
        findings=(*kept.ledger.findings, *own.findings),
    )


def slab_loads(building: Building, settings: Settings) -> tuple[Layout, list[Pressure]]:
    """What holds each slab, and all that stands on the slabs but their own weight."""
    ledger = _kept(building, settings).ledger
    return ledger.layout, ledger.pressures


def _kept(building: Building, settings: Settings) -> _Superimposed:
    return _superimposed(_Problem(_without_sections(building), settings.loads, settings.site.altitude, building))


def _without_sections(building: Building) -> object:
    members = tuple((m.id, m.kind, m.level, m.start, m.end, m.rotation) for m in building.members)
    slabs = tuple(
        (s.id, s.level, s.outline, s.elevation, s.system, s.span_angle, s.use, s.roof, s.diaphragm, s.make)
        for s in building.slabs
    )
    supports = tuple(support.at for support in building.supports)
    walls = tuple(
        (w.id, w.level, w.start, w.end, w.bottom, w.top, w.openings) if w.structural else w for w in building.walls
    )
    return members, slabs, supports, walls, building.levels, building.stairs, building.loads, building.zones


@lru_cache(maxsize=2)
def _superimposed(problem: _Problem) -> _Superimposed:
    building, loads = problem.building, problem.loads
    layout = Layout(building)
    ledger = Ledger(layout, findings=_panel_findings(layout) + _bare_levels(building))
    use = project_use(loads).table
    placed = PlacedLoads(building, ledger)
    floors = FloorLoads(building, ledger, floor_areas(building, layout, loads, ledger.findings))
    floors.add_dead(placed.add_walls(loads.masonry))
    floors.add_live(loads)
    floors.add_hail(loads.hail, problem.altitude)
    placed.add_stairs(use.stairs)
    placed.add_loads(STORAGE_LIVE_IN_MASS * use.storage)
    placed.report()

    half_live = loads.half_live and floors.allows_half_live(use.stairs)
    if loads.half_live and not half_live:
        ledger.findings.append(warning("gravity.half_live_refused"))
    reduction = live_reduction(building, ledger, loads.reduction)
    if loads.reduction != "none":
        ledger.findings.append(
            info("gravity.reduction", count=int((reduction < 1).sum()), least=float(reduction.min(initial=1.0)))
        )

    continuity = Continuity(layout)
    for case, shares in ledger.shares.items():
        standing = [pressure for pressure in ledger.pressures if pressure.case == case]
        shares.append(continuity.shares(standing, patterned=case in PATTERNED))

    load_sets, patterns = LoadSets(layout, len(building.walls)), pattern_sets(building)
    variable = [
        s for case in PATTERNED for s in load_sets.patterned(case, joined(ledger.shares.pop(case, ())), patterns)
    ]
    if hail := ledger.shares.pop("G", None):
        variable.append(load_sets.whole("G", joined(hail)))
    ledger.shares["D"] = [joined(ledger.shares["D"])]
    frame = FrameWeight(building, layout)
    return _Superimposed(ledger, frame, load_sets, tuple(variable), reduction, half_live, continuity)


def _panel_findings(layout: Layout) -> list[Finding]:
    cantilevers, unheld = [], []
    for index, seat in layout.seats.items():
        if not seat.panel.bearings:
            unheld += [] if _spans_with_others(layout, index) else [layout.slabs[index]]
        elif len(overhanging(seat.panel.whole)):
            cantilevers.append(layout.slabs[index])
    groups = (
        (warning("gravity.unheld_slabs"), unheld),
        (info("gravity.cantilever_slabs"), cantilevers),
    )
    return [
        finding.about(members=(slab.id for slab in slabs), source_ids=(slab.source_id for slab in slabs))
        for finding, slabs in groups
        if slabs
    ]


def _spans_with_others(layout: Layout, index: int) -> bool:
    """Whether it is a part of a solid floor, such as a hall between doorways, that the panels round it hold."""
    slab = layout.slabs[index]
    beside = (other for other in layout.slabs_under(layout.figures[index], slab.elevation) if other in layout.seats)
    held = [other for other in beside if layout.slabs[other].make == slab.make and layout.seats[other].panel.bearings]
    return slab.system == "solid" and len(held) > 1


def _bare_levels(building: Building) -> list[Finding]:
    covered = {slab.level for slab in building.slabs}
    framed = {member.level for member in carriers(building) if member.kind == "beam"}
    bare = [level.name for level in building.levels[1:] if level.name in framed - covered]
    return [warning("gravity.bare_levels", levels=", ".join(bare))] if bare else []


def _in_order(building: Building, items: list[TakeOffItem]) -> tuple[TakeOffItem, ...]:
    levels = {level.name: number for number, level in enumerate(building.levels)}
    cases, sources = get_args(GravityCase), get_args(LoadSource)
    return tuple(sorted(items, key=lambda i: (levels.get(i.level, -1), cases.index(i.case), sources.index(i.source))))
