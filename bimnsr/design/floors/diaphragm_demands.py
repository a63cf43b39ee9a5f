"""The forces in a floor as a diaphragm (A.3.6.8), and the steel that its shear needs.

A floor is a deep beam in plan. Its inertia is spread over its area, and the columns under it hold it back in
proportion to their own seismic shears. Where columns stop or start, it also passes on the shear of the storey above.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from bimnsr.design.floors.lines import edges, facing, stretches
from bimnsr.model.analysis import Analysis, Diaphragm, Structure
from bimnsr.model.building import Building
from bimnsr.model.floor_plates import joined, members_by_floor
from bimnsr.model.floors import Slab
from bimnsr.model.forces import SEISMIC_CASES, VY, VZ
from bimnsr.model.geometry import Array, Point
from bimnsr.model.members import Member
from bimnsr.nsr10 import slabs as code
from bimnsr.nsr10.strength_factors import SHEAR_BELOW_FLEXURAL_STRENGTH
from bimnsr.settings import Settings

SLICES = 60
LINE_WIDTH = 1000.0  # columns this near to each other across the earthquake are one frame
MOST_YIELD = 420.0


@dataclass(frozen=True, slots=True, eq=False)
class Floor:
    """In the structure's own plan axes. `id` is that of its first panel."""

    id: str
    elevation: float
    turn: Array
    slabs: list[Slab]
    beams: list[Member]
    below: list[Member]
    above: list[Member]


@dataclass(frozen=True, slots=True, eq=False)
class Sections:
    """A floor cut along the earthquake's `direction` at `cuts` across it. `areas` has shape (slabs, cuts)."""

    floor: Floor
    structure: Structure
    diaphragm: Diaphragm
    direction: int
    force: float
    cuts: Array
    areas: Array
    shears: Array
    moments: Array
    reactions: Array

    @property
    def stresses(self) -> Array:
        """On the slab alone. Beams carry what crosses a gap in it."""
        areas = self.areas.sum(axis=0)
        return np.where(areas > 0, self.shears / np.maximum(areas, 1.0), 0.0)

    @property
    def fc(self) -> float:
        return min(slab.concrete.fc for slab in self.floor.slabs)


def diaphragm_sections(building: Building, cast: Sequence[Slab], analysis: Analysis) -> Iterator[Sections]:
    """Of these slabs, in the hazard zones for which A.3.6.8.2 asks it."""
    if not cast or (analysis.hazard and analysis.hazard.zone == "low"):
        return
    slabs, frames = {slab.id: slab for slab in cast}, members_by_floor(building)
    for structure in analysis.structures:
        own = set(structure.members)
        for diaphragm in structure.diaphragms:
            if panels := [slabs[name] for name in diaphragm.slabs if name in slabs]:
                floor = _floor(building, structure, panels, [m for m in frames[panels[0].elevation] if m.id in own])
                if floor.below:
                    yield from (_sections(floor, way, structure, diaphragm, analysis) for way in (0, 1))


def needed_ratios(sections: Iterable[Sections], settings: Settings) -> dict[str, float]:
    """The steel ratio of each slab for which the least is not enough (C.21.11.9)."""
    fy, needed = min(settings.materials.fy, MOST_YIELD), dict[str, float]()
    for each in sections:
        stresses = ((each.areas > 0) * each.stresses).max(axis=1) / SHEAR_BELOW_FLEXURAL_STRENGTH
        for slab, stress in zip(each.floor.slabs, stresses.tolist(), strict=True):
            ratio = code.diaphragm_steel_ratio(each.fc, stress, fy)
            if ratio > needed.get(slab.id, code.shrinkage_ratio(fy)):
                needed[slab.id] = ratio
    return needed


def _floor(building: Building, structure: Structure, slabs: list[Slab], frame: list[Member]) -> Floor:
    cos, sin = math.cos(structure.angle), math.sin(structure.angle)
    region = joined(slab.outline.polygon for slab in slabs)
    reach = region.convex_hull.buffer(LINE_WIDTH / 2)
    beams = [m for m in frame if m.kind != "column" and reach.intersects(shapely.LineString([m.start[:2], m.end[:2]]))]
    nodes = {node for beam in beams for node in (beam.start, beam.end)}
    nodes |= {m.end for m in frame if m.kind == "column" and region.dwithin(shapely.Point(m.end[:2]), LINE_WIDTH / 2)}
    meeting = [(node, m) for node in sorted(nodes) for m in building.at_node[node] if m.kind == "column"]
    below, above = [m for node, m in meeting if m.end == node], [m for node, m in meeting if m.start == node]
    return Floor(slabs[0].id, slabs[0].elevation, np.array([[cos, -sin], [sin, cos]]), slabs, beams, below, above)


def _sections(floor: Floor, direction: int, structure: Structure, diaphragm: Diaphragm, analysis: Analysis) -> Sections:
    force = diaphragm.force[direction] / structure.r[direction]
    outlines = [
        edges(facing(shapely.transform(s.outline.polygon, lambda xy: xy @ floor.turn), direction)) for s in floor.slabs
    ]
    corners = np.concatenate(outlines)[:, :, 1]
    places, reactions = _reactions(floor, direction, force, analysis)
    limits = np.linspace(min(corners.min(), places.min()), max(corners.max(), places.max()), SLICES + 1)
    cuts = (limits[:-1] + limits[1:]) / 2
    lengths = np.array([[sum(b - a for a, b in parts) for parts in stretches(outline, cuts)] for outline in outlines])
    weights = lengths.sum(axis=0) / max(lengths.sum(), 1.0)

    # What is left of the moment goes to the columns as a turn of the whole floor would send it.
    arms = places - np.abs(reactions) @ places / np.abs(reactions).sum()
    left = force * weights @ cuts - reactions @ places
    if (inertia := np.abs(reactions) @ arms**2) > np.abs(reactions).sum() * LINE_WIDTH**2 / 4:
        reactions = reactions + left * np.abs(reactions) * arms / inertia
    at, loads = np.append(cuts, places), np.append(force * weights, -reactions)
    behind = np.maximum(cuts[:, None] - at, 0.0)
    shears, moments = np.abs((behind > 0) @ loads), np.abs(behind @ loads)
    areas = np.array([[slab.solid_depth] for slab in floor.slabs]) * lengths
    return Sections(floor, structure, diaphragm, direction, force, cuts, areas, shears, moments, reactions)


def columns_of(floor: Floor) -> list[tuple[Point, Member | None, Member | None]]:
    below, above = {m.end: m for m in floor.below}, {m.start: m for m in floor.above}
    return [(node, below.get(node), above.get(node)) for node in dict.fromkeys([*below, *above])]


def _reactions(floor: Floor, direction: int, force: float, analysis: Analysis) -> tuple[Array, Array]:
    """The place of each column across the earthquake, and what the floor passes to it."""
    case, columns = analysis.forces.cases.index(SEISMIC_CASES[direction]), columns_of(floor)

    def shear(column: Member | None) -> float:
        if column is None:
            return 0.0
        along = np.abs(column.axes.basis[1:, :2] @ floor.turn[:, direction])
        return float(analysis.forces.members[column.id].effects.magnitude[case, 0, [VY, VZ]] @ along) + 1e-6

    under, over = np.array([(shear(below), shear(above)) for _, below, above in columns]).T
    places = np.array([node[:2] for node, _, _ in columns]) @ floor.turn[:, 1 - direction]
    return places, under / under.sum() * (force + over.sum()) - over
