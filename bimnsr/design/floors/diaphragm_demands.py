"""The forces in a floor as a diaphragm (A.3.6.8).

A floor is a deep beam in plan. Its inertia is spread over its area, and the columns and walls under it hold it back in
proportion to their own seismic shears. Where they stop or start, it also passes on the shear of the storey above.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from bimnsr.analysis.floors.lines import edges, facing, stretches
from bimnsr.design.floors.diaphragm_floors import Floor, floor_of
from bimnsr.model.analysis import Analysis, Diaphragm, Structure
from bimnsr.model.building import Building
from bimnsr.model.floor_plates import members_by_floor
from bimnsr.model.floors import Slab
from bimnsr.model.geometry import Array

SLICES = 60
LINE_WIDTH = 1000.0  # columns this near to each other across the earthquake are one frame


@dataclass(frozen=True, slots=True, eq=False)
class Sections:
    """A floor cut along the earthquake's `direction` at `cuts` across it.

    `lengths` are those of each slab on each cut, shape (slabs, cuts), and `middles` their centres along it. `extent`,
    shape (cuts, 2), is where each cut begins and ends. `reactions` are what each upright takes from the floor.
    """

    floor: Floor
    structure: Structure
    diaphragm: Diaphragm
    direction: int
    force: float
    cuts: Array
    lengths: Array
    middles: Array
    extent: Array
    shears: Array
    moments: Array
    reactions: Array

    @property
    def depths(self) -> Array:
        return np.array([slab.solid_depth for slab in self.floor.slabs])

    @property
    def areas(self) -> Array:
        return self.depths[:, None] * self.lengths

    @property
    def stresses(self) -> Array:
        """On the slab alone. Beams carry what crosses a gap in it."""
        areas = self.areas.sum(axis=0)
        return np.where(areas > 0, self.shears / np.maximum(areas, 1.0), 0.0)

    @property
    def fc(self) -> float:
        return min(slab.concrete.fc for slab in self.floor.slabs)


def diaphragm_sections(building: Building, cast: Sequence[Slab], analysis: Analysis) -> Iterator[Sections]:
    """Of these slabs, in the hazard zones for which A.3.6.8.2 asks it, and wherever they hold earth."""
    low = analysis.hazard is not None and analysis.hazard.zone == "low"
    if not cast or (low and not building.thrusts):
        return
    slabs, frames = {slab.id: slab for slab in cast}, members_by_floor(building)
    for structure in analysis.structures:
        own = set(structure.members)
        for diaphragm in structure.diaphragms:
            if panels := [slabs[name] for name in diaphragm.slabs if name in slabs]:
                frame = [member for member in frames[panels[0].elevation] if member.id in own]
                floor = floor_of(building, analysis, structure, panels, frame)
                if any(upright.under.any() for upright in floor.uprights) and (floor.earth.any() or not low):
                    yield from (_sections(floor, direction, structure, diaphragm) for direction in (0, 1))


def _sections(floor: Floor, direction: int, structure: Structure, diaphragm: Diaphragm) -> Sections:
    force = diaphragm.force[direction] / structure.r[direction] + float(floor.earth[direction])
    outlines = [
        edges(facing(shapely.transform(s.outline.polygon, lambda xy: xy @ floor.turn), direction)) for s in floor.slabs
    ]
    corners = np.concatenate(outlines)[:, :, 1]
    places = np.array([upright.at[:2] for upright in floor.uprights]) @ floor.turn[:, 1 - direction]
    under, over = np.array([(upright.under[direction], upright.over[direction]) for upright in floor.uprights]).T
    reactions = under / under.sum() * (force + over.sum()) - over
    limits = np.linspace(min(corners.min(), places.min()), max(corners.max(), places.max()), SLICES + 1)
    cuts = (limits[:-1] + limits[1:]) / 2
    measured = np.array([list(map(_measured, stretches(outline, cuts))) for outline in outlines])
    lengths, middles, first, last = np.moveaxis(measured, -1, 0)
    weights = lengths.sum(axis=0) / max(lengths.sum(), 1.0)

    # What is left of the moment goes to the uprights as a turn of the whole floor would send it.
    arms = places - np.abs(reactions) @ places / np.abs(reactions).sum()
    left = force * weights @ cuts - reactions @ places
    if (inertia := np.abs(reactions) @ arms**2) > np.abs(reactions).sum() * LINE_WIDTH**2 / 4:
        reactions = reactions + left * np.abs(reactions) * arms / inertia
    at, loads = np.append(cuts, places), np.append(force * weights, -reactions)
    behind = np.maximum(cuts[:, None] - at, 0.0)
    shears, moments = np.abs((behind > 0) @ loads), np.abs(behind @ loads)
    cut = (cuts, lengths, middles, np.column_stack([first.min(axis=0), last.max(axis=0)]))
    return Sections(floor, structure, diaphragm, direction, force, *cut, shears, moments, reactions)


def _measured(parts: list[tuple[float, float]]) -> tuple[float, float, float, float]:
    """Their length, their centre, and where they begin and end."""
    if not parts:
        return 0.0, 0.0, np.inf, -np.inf
    length = sum(b - a for a, b in parts)
    return length, sum(b * b - a * a for a, b in parts) / 2 / length, parts[0][0], parts[-1][1]
