"""The hoops of boundary elements, and the ties of edges."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from bimnsr.design.walls.boundaries import BOUNDARY, Zone
from bimnsr.design.walls.cores import Cores
from bimnsr.design.walls.hoops import Ring, confining_ratio, depth_in_footing, spacing_limit, weaker_way
from bimnsr.design.walls.limbs import Limb
from bimnsr.design.walls.verifying.level_steel import LevelSteel, widest_gap
from bimnsr.design.walls.verifying.placed import PlacedCore
from bimnsr.model.building import Building
from bimnsr.model.checks import Check
from bimnsr.model.floor_plates import footprint
from bimnsr.model.geometry import Array
from bimnsr.model.units import MM, MM2, MPA, NONE
from bimnsr.model.wall_shapes import columns_beside
from bimnsr.nsr10 import confinement, walls

SHELL = 60.0  # from a face of the wall, that is cover and need not lie within a hoop
ROUND_OFF = 0.01

Hoops = tuple[Ring, list[Array]]


def zone_checks(zone: Zone, core: PlacedCore, level: LevelSteel) -> Iterator[Check]:
    limb = zone.limb
    start, end = max(zone.start, limb.start + SHELL), min(zone.end, limb.end - SHELL)
    rings = _closest([(r, z) for r, z in level.rings if min(r.end, end) - max(r.start, start) > 0], level)
    member, confined = limb.host((start + end) / 2), zone.kind == "confined"
    covered = _covered(start, end, [ring for ring, _ in rings])
    found = zone.end - zone.start - (end - start - covered) + ROUND_OFF if covered else 0.0
    id = "wall.confined_length" if confined else "wall.tied_length"
    yield Check(id, member, zone.clause, zone.end - zone.start, found, MM, grow="b")
    for ring, heights in rings:
        yield from _ring_checks(zone, ring, heights, core, member)


def edge_support(limb: Limb, end: int, building: Building, cores: Cores) -> Check:
    """A boundary element over the ground needs a wall or a column under it, to hold its hoops (C.21.9.6.4(d))."""
    s = limb.end - SHELL if end else limb.start + SHELL
    plans = [other.plan for other in cores.stance if other.top == limb.foot]
    plans += map(footprint, columns_beside(building, limb.foot))
    apart = shapely.distance(shapely.Point(limb.line.plan([s, 0.0])), np.array(plans, dtype=object))
    beyond = float(apart.min(initial=limb.length))
    return Check("wall.edge_support", limb.host(s), BOUNDARY, beyond, limb.thickness, MM, grow="b")


def untied_steel(limb: Limb, core: PlacedCore, level: LevelSteel) -> Check:
    bars = core.steel[limb.holds(core.steel.places)]
    tied = np.zeros(len(bars), dtype=bool)
    s = limb.line.local(bars.places)[:, 0]
    for ring, heights in level.rings:
        if widest_gap(heights[0], limb.foot, level.head) <= 48 * ring.size.diameter:
            tied |= (s > ring.start) & (s < ring.end)
    limit = walls.UNTIED_STEEL_RATIO * limb.plan.area
    inputs = {"Ag": (limb.plan.area, MM2)}
    return Check(
        "wall.untied_steel", limb.wall.id, "C.14.3.6", float(bars.area[~tied].sum()), limit, MM2, inputs, grow="b"
    )


def _closest(rings: Sequence[Hoops], level: LevelSteel) -> list[Hoops]:
    """Without a hoop that only repeats, less often, what another holds."""
    kept: list[Hoops] = []
    for ring, heights in sorted(rings, key=lambda each: -len(level.within(each[1][0]))):
        if _covered(ring.start, ring.end, [other for other, _ in kept]) < ring.length - SHELL:
            kept.append((ring, heights))
    return kept


def _depth_reached(heights: Array, foot: float, spacing: float) -> float:
    """How far hoops go down into a footing with no gap over the `spacing`. The first lies under its cover."""
    depths = np.sort(foot - heights[heights < foot])
    steady = np.logical_and.accumulate(np.diff(depths, prepend=SHELL) <= spacing + ROUND_OFF)
    return float(depths[steady].max(initial=0.0))


def _covered(start: float, end: float, rings: Sequence[Ring]) -> float:
    length, reached = 0.0, start
    for ring in sorted(rings, key=lambda ring: ring.start):
        length += max(min(ring.end, end) - max(ring.start, reached), 0.0)
        reached = max(reached, min(ring.end, end))
    return length


def _ring_checks(zone: Zone, ring: Ring, heights: Sequence[Array], core: PlacedCore, member: str) -> Iterator[Check]:
    limb, loading = zone.limb, core.placed.loading
    lines = [line for line in core.lines_in(limb) if ring.start < limb.line.local(line.rod.place)[0] < ring.end]
    sizes = [line.rod.size.diameter for line in lines] or [ring.size.diameter]
    spacing = round(max(widest_gap(each, limb.foot, loading.cores.hoop_head(limb)) for each in heights), 1)
    clause = "C.21.4.4.3" if zone.clause == BOUNDARY and loading.grade(limb.wall) == "DMO" else zone.clause
    inputs = {"db": (min(sizes), MM), "dt": (ring.size.diameter, MM), "h": (limb.thickness, MM), "hx": (ring.hx, MM)}
    limit = spacing_limit(zone, ring, min(sizes), loading)
    yield Check("wall.hoop_spacing", member, clause, spacing, limit, MM, inputs, grow="b")
    yield Check("wall.hoop_legs", member, "C.21.6.4.2", ring.hx, confinement.GREATEST_LEG_SPACING, MM)
    yield Check(
        "wall.hoop_size", member, "C.7.10.5.1", confinement.least_tie_diameter(max(sizes)), ring.size.diameter, MM
    )
    if zone.kind == "tied":
        return
    (area, side), ratio, fyt = weaker_way(ring), confining_ratio(zone, ring, loading), loading.settings.materials.fy
    inputs = {"k": (ratio * fyt / limb.fc, NONE), "s": (spacing, MM), "bc": (side, MM)}
    inputs |= {"fc": (limb.fc, MPA), "fyt": (fyt, MPA)}
    yield Check("wall.hoop_area", member, clause, ratio * spacing * side, area + ROUND_OFF, MM2, inputs)
    if footing := core.placed.casts[limb.wall.id].footing:
        depth = min(_depth_reached(each, limb.foot, limit) for each in heights)
        required = depth_in_footing(zone, footing, max(sizes), loading)
        clause = "C.21.12.2.3" if required > confinement.INTO_FOOTING else BOUNDARY
        yield Check("wall.hoops_in_footing", member, clause, required, depth, MM)
