"""The foundation of a building: footings where they will do, else a raft, else piles."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import shapely
from shapely.geometry.base import BaseGeometry

from bimnsr.design.foundations.arrangement import Arrangement
from bimnsr.design.foundations.base import Base
from bimnsr.design.foundations.names import unique_id
from bimnsr.design.foundations.plan import FAR
from bimnsr.design.foundations.proportioning import Sizer, soil_ratio
from bimnsr.design.foundations.seats import DOWN
from bimnsr.design.foundations.strips import strip_footings
from bimnsr.model.analysis import Analysis
from bimnsr.model.building import Building
from bimnsr.model.findings import Finding, error, info, warning
from bimnsr.model.foundations import Footing
from bimnsr.model.geometry import Point
from bimnsr.model.units import KN_PER_M3, KPA
from bimnsr.settings import Settings

MOST_OF_THE_PLAN = 0.6
PLAN_MARGIN = 1000.0  # beyond the outer columns


def size(
    building: Building, analysis: Analysis, settings: Settings, starter_diameters: Mapping[Point, float], keep: bool
) -> tuple[Building, tuple[Finding, ...]]:
    base = Base.of(building, analysis, settings)
    drawn = [replace(f, carries=tuple(node for node in f.carries if node in base.seats)) for f in building.footings]
    fixed = tuple(footing for footing in drawn if footing.locked or (keep and not footing.proposed))
    free = [footing for footing in drawn if footing not in fixed]
    own = [*fixed, *(footing for footing in free if not footing.proposed)]
    taken = {*building.member, *(wall.id for wall in building.walls), *(footing.id for footing in own)}
    sizer = Sizer(base, _room(building, fixed), starter_diameters)
    on_soil = Arrangement(sizer, fixed, None, frozenset(taken))
    system, study = settings.foundations.system, settings.foundations.piles

    findings: list[Finding] = []
    footings = [] if system == "piles" else _on_soil(on_soil, free, findings)
    if piled := system == "piles" or bool(system == "auto" and study and _weak(base.strapped(footings), footings)):
        findings = [] if system == "piles" else [warning("foundations.piles_chosen")]
        on_piles = replace(on_soil, piles=study)
        capped = [on_piles.sized(on_piles.draft(f.carries, [f])) if f.carries else f for f in free]
        footings = on_piles.settled(capped + [on_piles.sized(on_piles.draft([node])) for node in _bare(base, drawn)])
    footings = [_renamed(footing, taken) for footing in footings]
    footings += strip_footings(sizer, [*fixed, *footings], taken)
    findings += _findings(sizer, drawn, footings, piled)
    return replace(building, footings=(*fixed, *footings)), tuple(findings)


def _room(building: Building, fixed: Sequence[Footing]) -> BaseGeometry | None:
    if building.lot is None and not fixed:
        return None
    lot = building.lot.polygon if building.lot else shapely.box(-FAR, -FAR, FAR, FAR)
    return lot.difference(shapely.union_all([footing.outline.polygon for footing in fixed])) if fixed else lot


def _bare(base: Base, footings: Sequence[Footing]) -> list[Point]:
    carried = {node for footing in footings for node in footing.carries}
    return [node for node in base.seats if node not in carried]


def _on_soil(arrangement: Arrangement, free: Sequence[Footing], findings: list[Finding]) -> list[Footing]:
    """Structure by structure. Footings that two structures share go with the first."""
    base = arrangement.sizer.base
    bare = set(_bare(base, [*arrangement.fixed, *free]))
    footings = [arrangement.mended(footing) for footing in free if not footing.carries]
    for block in base.blocks:
        drawn = [footing for footing in free if footing.carries and footing.carries[0] in block]
        footings += _under_block(arrangement, drawn, [node for node in block if node in bare], findings)
    return arrangement.typed(arrangement.trimmed(arrangement.settled(footings)), free)


def _under_block(
    arrangement: Arrangement, drawn: Sequence[Footing], bare: Sequence[Point], findings: list[Finding]
) -> list[Footing]:
    sizer, system = arrangement.sizer, arrangement.sizer.base.settings.foundations.system
    nodes = [*(node for footing in drawn for node in footing.carries), *bare]

    def pads() -> list[Footing]:
        return [*map(arrangement.mended, drawn), *(arrangement.sized(arrangement.draft([node])) for node in bare)]

    if system == "footings" or len(nodes) < 4 or (len(drawn) == 1 and not bare):
        return pads()
    if system == "raft":
        return [arrangement.sized(arrangement.draft(nodes, drawn))]
    plan = shapely.MultiPoint([node[:2] for node in nodes]).convex_hull.buffer(PLAN_MARGIN, join_style="mitre").area
    apart = [] if _least_area(sizer.base, nodes) > MOST_OF_THE_PLAN * plan and not drawn else pads()
    crowded = sum(footing.outline.polygon.area for footing in apart) > MOST_OF_THE_PLAN * plan
    if apart and (apart == drawn or not (crowded or _weak(sizer.base, apart))):
        return apart
    raft = arrangement.sized(arrangement.draft(nodes, drawn))
    if apart and _weak(sizer.base, [raft]) and not crowded:
        return apart
    findings.append(warning("foundations.raft_chosen", share=100 * MOST_OF_THE_PLAN).about(members=[raft.id]))
    return [raft]


def _least_area(base: Base, nodes: Sequence[Point]) -> float:
    """That of footings under the dead load alone."""
    soil, dead = base.settings.soil, base.analysis.forces.cases.index("D")
    net = soil.allowable() - soil.weight * soil.depth
    return sum(base.seats[node].loads.centre[dead, DOWN] for node in nodes) / max(net, 1e-9)


def _weak(base: Base, footings: Sequence[Footing]) -> list[Footing]:
    return [footing for footing in footings if soil_ratio(base.load(footing)) > 1]


def _renamed(footing: Footing, taken: set[str]) -> Footing:
    name = unique_id(footing.id, taken) if footing.proposed else footing.id
    piles = tuple(replace(pile, id=f"{name}-P{number}") for number, pile in enumerate(footing.piles, 1))
    return replace(footing, id=name, piles=piles)


def _findings(sizer: Sizer, drawn: Sequence[Footing], sized: Sequence[Footing], piled: bool) -> Iterator[Finding]:
    base, soil = sizer.base, sizer.base.settings.soil
    before, after = {footing.id: footing for footing in drawn}, {footing.id for footing in sized}
    weak = _weak(base.strapped(sized), sized)
    lot = base.building.lot
    beyond = [
        s.element for s in base.seats.values() if lot and s.column and not lot.polygon.buffer(1).covers(s.footprint)
    ]
    assumed = {"depth": soil.depth / 1000, "weight": KN_PER_M3.of(soil.weight), "friction": soil.base_friction}
    changed = [footing for footing in sized if footing != before.get(footing.id, footing) and not footing.proposed]
    absorbed = [f for f in drawn if f.id not in after and any(set(f.carries) & set(g.carries) for g in sized)]
    cases = [
        (info("foundations.proposed", **assumed), [footing for footing in sized if footing.id not in before]),
        (info("foundations.enlarged"), changed),
        (info("foundations.absorbed"), absorbed),
        (info("foundations.strips"), [footing for footing in sized if footing.kind == "strip" and footing.proposed]),
        (error("foundations.soil_too_weak", bearing=KPA.of(soil.allowable())), [] if piled else weak),
        (error("foundations.piles_too_weak"), weak if piled else []),
    ]
    for finding, concerned in cases:
        if concerned:
            yield finding.about(members=(f.id for f in concerned), source_ids=(f.source_id for f in concerned))
    if beyond:
        yield error("foundations.column_beyond_lot").about(members=beyond)
