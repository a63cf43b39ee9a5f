"""The proportions of a ribbed floor (C.8.13), and the slab between its ribs."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from bimnsr.analysis.floors.decks import Deck, Panel
from bimnsr.analysis.floors.envelopes import factored
from bimnsr.analysis.floors.lines import edges, facing, stretches
from bimnsr.design.floors.rib_demands import Lane
from bimnsr.design.floors.sections import strength
from bimnsr.model.checks import Check
from bimnsr.model.floor_plates import joined
from bimnsr.model.meshes import WeldedMesh
from bimnsr.model.ribs import Joist
from bimnsr.model.units import KN_M_PER_M, KPA, M2, MM, MM2_PER_M, MPA, NONE
from bimnsr.nsr10 import cover
from bimnsr.nsr10 import joists as code
from bimnsr.nsr10.slabs import max_shrinkage_spacing, mesh_lap, shrinkage_ratio
from bimnsr.nsr10.strength_factors import TENSION_CONTROLLED

SCAN_SPACING = 500.0
FIXED_END = 1 / 12  # of w·ln², for slabs on short spans (C.8.3.3)
EDGE_ALLOWANCE = 40.0  # of a panel's free edge, which the mesh's cover leaves bare
BARE_AREA = 1e4


def proportions(deck: Deck, panel: Panel, joists: Sequence[Joist]) -> Iterator[Check]:
    """`joists` are those that run through the panel."""
    slab, two_way = panel.slab, panel.slab.system == "waffle"
    h, width, topping = (
        slab.thickness,
        min((joist.width for joist in joists), default=slab.rib_sizes.width),
        slab.solid_depth,
    )
    gaps = [widest_void(deck, panel, joists, direction) for direction in (0, 1)]
    gap, sizes = max(gaps) if two_way else gaps[0], {"h": (h, MM)}
    yield Check("joist.width", slab.id, "C.8.13.2", code.LEAST_WIDTH, width, MM)
    yield Check("joist.slenderness", slab.id, "C.8.13.2", h, code.MOST_WIDTHS_DEEP * width, MM, {"bw": (width, MM)})
    limit = code.max_spacing(h, two_way=two_way)
    yield Check("joist.spacing", slab.id, "C.8.13.3", gap + width, limit, MM, sizes)
    yield Check("joist.topping", slab.id, "C.8.13.6", code.least_topping(gap), topping, MM, {"ln": (gap, MM)})
    if not two_way:
        yield Check("joist.cross_ribs", slab.id, "C.8.13.3.1", gaps[1], code.max_cross_rib_gap(h), MM, sizes)


def bearing_depth(deck: Deck, joist: Joist) -> Iterator[Check]:
    """A rib that hangs below its beam has nothing to stand on."""
    lane = Lane.of(deck, joist)
    for near, far in joist.bearings if joist.kind == "rib" else ():
        if beams := deck.beams_at(lane.along + (near + far) / 2, lane.across, lane.direction):
            reach = joist.start[2] - min(float(beam.body_corners[:, :, 2].min(axis=1).max()) for beam in beams)
            yield Check(
                "joist.bearing_depth", joist.id, "C.8.13.1", joist.depth, round(reach), MM, place=joist.at(near)
            )


def widest_void(deck: Deck, panel: Panel, joists: Sequence[Joist], direction: int) -> float:
    """The greatest clear distance between the ribs of one direction, or from them to the panel's edge."""
    along = [joist for joist in joists if Lane.of(deck, joist).direction == direction]
    ribs = [deck.plan(joist.footprint()) for joist in along]
    voids = facing(panel.clear.difference(shapely.union_all(ribs)), 1 - direction)
    if voids.is_empty:
        return 0.0
    _, low, _, high = voids.bounds
    lines = np.linspace(low, high, 2 * int((high - low) / SCAN_SPACING + 1) + 1)[1::2]
    return float(round(max((b - a for parts in stretches(edges(voids), lines) for a, b in parts), default=0.0)))


def lacks_ribs(deck: Deck, panel: Panel, joists: Sequence[Joist]) -> bool:
    """Whether none runs through a panel that its topping alone does not span."""
    if any(panel.slab.id in joist.slabs for joist in joists):
        return False
    return bool(panel.columns) or widest_void(deck, panel, (), 0) > panel.slab.rib_sizes.spacing


def topping_steel(deck: Deck, panel: Panel, joists: Sequence[Joist], meshes: Sequence[WeldedMesh]) -> Iterator[Check]:
    """C.8.13.6.1. One layer of mesh serves for both signs of moment, and so at the lesser of its two depths."""
    slab, topping = panel.slab, panel.slab.solid_depth
    covered = joined(deck.plan(mesh.outline.polygon) for mesh in meshes)
    bare = panel.clear.buffer(-EDGE_ALLOWANCE, join_style="mitre").difference(covered).area
    yield Check("joist.mesh_extent", slab.id, "C.8.13.6.1", bare, BARE_AREA, M2)
    if not meshes:
        return
    mesh = min(meshes, key=lambda mesh: mesh.size.area)
    ratio, area, depth = shrinkage_ratio(mesh.fy), mesh.size.area, slab.elevation - mesh.elevation
    inputs = {"rho": (ratio, NONE), "h": (topping, MM)}
    yield Check("slab.min_steel", slab.id, "C.7.12.2.1", ratio * topping, area, MM2_PER_M, inputs)
    yield Check(
        "slab.spacing",
        slab.id,
        "C.7.12.2.2",
        mesh.size.spacing,
        max_shrinkage_spacing(topping),
        MM,
        {"h": (topping, MM)},
    )

    gap, d = widest_void(deck, panel, joists, 0), min(depth, topping - depth)
    pressure = _heaviest_pressure(panel, gap)
    steel = np.array([area])
    found = strength(1.0, slab.concrete.fc, mesh.fy, steel, steel, np.array([max(d, 1.0)]))
    inputs = {"qu": (pressure, KPA), "ln": (gap, MM), "As": (area, MM2_PER_M), "fy": (mesh.fy, MPA), "d": (d, MM)}
    inputs |= {"a": (float(found.block[0]), MM), "phi": (float(found.phi[0]), NONE)}
    yield Check(
        "joist.topping_moment",
        slab.id,
        "C.8.13.6.1",
        FIXED_END * pressure * gap**2,
        float(found.moment[0]),
        KN_M_PER_M,
        inputs,
    )


def topping_spare(checks: Sequence[Check]) -> float:
    """From the checks of a topping's steel, the tension per width that its bending leaves."""
    for check in (check for check in checks if check.id == "joist.topping_moment"):
        return max(1 - check.ratio, 0.0) * TENSION_CONTROLLED * check.inputs["As"][0] * check.inputs["fy"][0]
    return 0.0


def mesh_checks(deck: Deck, panel: Panel, mesh: WeldedMesh) -> Iterator[Check]:
    """Its laps, and its cover above, below and at the edges."""
    slab, wire = panel.slab, mesh.size.diameter
    least, depth = cover.slab_interior(wire), slab.elevation - mesh.elevation
    figure = deck.plan(mesh.outline.polygon)
    aside = figure.distance(deck.cast.boundary) if deck.cast.covers(figure) else 0.0
    under = slab.solid_depth - depth - wire
    found = min(depth - wire, aside, under)
    yield Check("slab.mesh_cover", slab.id, "C.7.7.1", least, round(found, 1), MM)
    lap = mesh_lap(mesh.size, mesh.fy, slab.concrete.fc, least)
    yield Check("slab.mesh_lap", slab.id, "C.12.18", lap, mesh.lap, MM, {"db": (wire, MM)})


def _heaviest_pressure(panel: Panel, gap: float) -> float:
    """The uniform one that bends a void's topping as much as the loads do, a wall or a point load at its middle."""
    whole: Counter[str] = Counter()
    partial = [load for load in panel.loads if load.figure is not None]
    for load in panel.loads:
        whole.update({load.case: load.value * (load.figure is None)})
    found = [sum(factored(dict(whole)))]
    for place in (load.figure.representative_point() for load in partial if load.figure):
        cell, loads = place.buffer(max(gap, 1.0) / 2, cap_style="square"), whole.copy()
        for load in partial:
            if load.figure and load.figure.intersects(cell):
                share = load.figure.intersection(cell).area / cell.area
                loads.update({load.case: load.value * min(1.5 * share, 1.0)})
        found.append(sum(factored(dict(loads))))
    return max(found)
