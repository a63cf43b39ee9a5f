"""The foundation of a building: footings where they will do, else a raft, else piles."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import shapely
from shapely.geometry.base import BaseGeometry

from bimnsr.design.foundations.arrangement import Arrangement
from bimnsr.design.foundations.base import Base
from bimnsr.design.foundations.names import unique_id
from bimnsr.design.foundations.plan import FAR
from bimnsr.design.foundations.proportioning import Sizer, soil_ratio, volume
from bimnsr.design.foundations.seats import DOWN, bend_apart, cast_together
from bimnsr.model.analysis import Analysis
from bimnsr.model.building import Building
from bimnsr.model.findings import Finding, error, info, warning
from bimnsr.model.foundations import Footing
from bimnsr.model.geometry import Point
from bimnsr.model.units import KN_PER_M3, KPA
from bimnsr.settings import Settings

MOST_OF_THE_PLAN = 0.6
SPARE_AREA = 2.0  # over what the dead load needs, that footings take for bearing alone
PLAN_MARGIN = 1000.0  # beyond the outer columns


def size(
    building: Building, analysis: Analysis, settings: Settings, starter_diameters: Mapping[Point, float], keep: bool
) -> tuple[Building, tuple[Finding, ...]]:
    kept = {footing.id for footing in building.footings if footing.locked or (keep and not footing.proposed)}
    kept |= _sharing_piers(building, analysis, settings, starter_diameters)
    base = Base.of(building, analysis, settings, [footing for footing in building.footings if footing.id in kept])
    drawn = base.building.footings
    fixed = tuple(footing for footing in drawn if footing.id in kept)
    free = [footing for footing in drawn if footing.id not in kept]
    own = [*fixed, *(footing for footing in free if not footing.proposed)]
    taken = {*building.member, *(wall.id for wall in building.walls), *(footing.id for footing in own)}
    sizer = Sizer(base, _room(building, fixed), starter_diameters)
    on_soil = Arrangement(sizer, fixed, None, frozenset(taken))
    system, study = settings.foundations.system, settings.foundations.piles

    findings: list[Finding] = []
    footings = [] if system == "piles" else _on_soil(on_soil, free, findings)
    if piled := system == "piles" or bool(system == "auto" and study and _weak(_strapped(sizer, footings), footings)):
        findings = [] if system == "piles" else [warning("foundations.piles_chosen")]
        on_piles = replace(on_soil, piles=study)
        capped = [on_piles.sized(on_piles.draft(f.carries, [f])) if f.carries else f for f in free]
        footings = on_piles.settled(capped + _apart(on_piles, _bare(base, drawn)))
    footings = [_renamed(footing, taken) for footing in footings]
    findings += _findings(sizer, drawn, footings, piled)
    return replace(building, footings=(*fixed, *footings)), tuple(findings)


def _sharing_piers(
    building: Building, analysis: Analysis, settings: Settings, starters: Mapping[Point, float]
) -> set[str]:
    """The architect's footings that carry a pier between them and all pass. Otherwise a pier gets a single footing."""
    if all(footing.proposed for footing in building.footings) or not analysis.forces.wall_feet:
        return set()
    base = Base.of(building, analysis, settings, building.footings)
    sizer = Sizer(base.strapped(base.building.footings), None, starters)
    under: dict[str, list[Footing | None]] = {}
    for node, seat in base.seats.items():
        if seat.pier and not seat.sills:
            under.setdefault(seat.pier, []).append(base.building.footing_under.get(node))
    sound = Arrangement(sizer, (), None, frozenset()).acceptable
    return {f.id for group in under.values() if all(f and sound(f) for f in group) for f in group if f}


def _room(building: Building, fixed: Sequence[Footing]) -> BaseGeometry | None:
    if building.lot is None and not fixed:
        return None
    lot = building.lot.polygon if building.lot else shapely.box(-FAR, -FAR, FAR, FAR)
    return lot.difference(shapely.union_all([footing.outline.polygon for footing in fixed])) if fixed else lot


def _bare(base: Base, footings: Sequence[Footing]) -> list[Point]:
    carried = {node for footing in footings for node in footing.carries}
    return [node for node in base.seats if node not in carried]


def _apart(arrangement: Arrangement, nodes: Sequence[Point]) -> list[Footing]:
    """A footing for each column, and for each wall with the columns in it."""
    bodies = cast_together([arrangement.sizer.base.seats[node] for node in nodes])
    return [arrangement.sized(arrangement.draft([seat.node for seat in body])) for body in bodies]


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
        return [*map(arrangement.mended, drawn), *_apart(arrangement, bare)]

    seats = [sizer.base.seats[node] for node in nodes]
    untied_walls = any(seat.stretches for seat in seats) and not any(sizer.base.runs[node] for node in nodes)
    in_one_piece = untied_walls and (bend_apart(seats) or len(cast_together(seats)) > 1)
    if (len(drawn) == 1 and not bare) or (not in_one_piece and (system == "footings" or len(nodes) < 4)):
        return pads()
    if system == "raft":
        return [arrangement.sized(arrangement.draft(nodes, drawn))]
    hull = shapely.GeometryCollection([seat.spine for seat in seats]).convex_hull
    most = math.inf if system == "footings" else MOST_OF_THE_PLAN * hull.buffer(PLAN_MARGIN, join_style="mitre").area
    if _least_area(sizer.base, nodes) > most and not drawn:
        apart = []
    else:
        apart = [arrangement.networked(arrangement.draft(nodes, drawn), most)] if in_one_piece else pads()
    crowded = sum(footing.outline.polygon.area for footing in apart) > most
    if apart and (apart == drawn or system == "footings" or not (crowded or _weak(sizer, apart))):
        return apart
    if apart and not crowded and not _weak(_strapped(sizer, joined := arrangement.settled(apart)), joined):
        return joined
    raft = arrangement.sized(arrangement.draft(nodes, drawn))
    if apart and _weak(sizer, [raft]) and not crowded:
        return apart
    if crowded and not in_one_piece and SPARE_AREA * _least_area(sizer.base, nodes) < most:
        # They are wide to hold down what sways, on a soil that asks for no raft.
        joined = arrangement.settled(apart)
        if sum(map(volume, joined)) < volume(raft) and not _weak(_strapped(sizer, joined), joined):
            return joined
    findings.append(warning("foundations.raft_chosen", share=100 * MOST_OF_THE_PLAN).about(members=[raft.id]))
    return [raft]


def _least_area(base: Base, nodes: Sequence[Point]) -> float:
    """That of footings under the dead load alone."""
    soil, dead = base.settings.soil, base.analysis.forces.cases.index("D")
    net = soil.allowable() - soil.weight * soil.depth
    return sum(base.seats[node].loads.centre[dead, DOWN] for node in nodes) / max(net, 1e-9)


def _strapped(sizer: Sizer, footings: Sequence[Footing]) -> Sizer:
    return replace(sizer, base=sizer.base.strapped(footings))


def _weak(sizer: Sizer, footings: Sequence[Footing]) -> list[Footing]:
    return [footing for footing in footings if sizer.gauge(footing).of(soil_ratio) > 1]


def _renamed(footing: Footing, taken: set[str]) -> Footing:
    name = unique_id(footing.id, taken) if footing.proposed else footing.id
    piles = tuple(replace(pile, id=f"{name}-P{number}") for number, pile in enumerate(footing.piles, 1))
    return replace(footing, id=name, piles=piles)


def _findings(sizer: Sizer, drawn: Sequence[Footing], sized: Sequence[Footing], piled: bool) -> Iterator[Finding]:
    base, soil = sizer.base, sizer.base.settings.soil
    before, after = {footing.id: footing for footing in drawn}, {footing.id for footing in sized}
    weak = _weak(_strapped(sizer, sized), sized)
    lot = base.building.lot
    standing = [seat for seat in base.seats.values() if seat.column or seat.stretches]
    beyond = [seat.element for seat in standing if lot and not lot.polygon.buffer(1).covers(seat.footprint)]
    assumed = {"depth": soil.depth / 1000, "weight": KN_PER_M3.of(soil.weight), "friction": soil.base_friction}
    changed = [footing for footing in sized if footing != before.get(footing.id, footing) and not footing.proposed]
    absorbed = [f for f in drawn if f.id not in after and any(set(f.carries) & set(g.carries) for g in sized)]
    cases = [
        (info("foundations.proposed", **assumed), [footing for footing in sized if footing.id not in before]),
        (info("foundations.enlarged"), changed),
        (info("foundations.absorbed"), absorbed),
        (error("foundations.soil_too_weak", bearing=KPA.of(soil.allowable())), [] if piled else weak),
        (error("foundations.piles_too_weak"), weak if piled else []),
    ]
    for finding, concerned in cases:
        if concerned:
            yield finding.about(members=(f.id for f in concerned), source_ids=(f.source_id for f in concerned))
    if beyond:
        yield error("foundations.column_beyond_lot").about(members=beyond)
