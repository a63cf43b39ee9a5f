"""The slabs beside each beam."""

from dataclasses import dataclass

import numpy as np
import shapely

from bimnsr.design.last_result import remembering_last
from bimnsr.model.building import Building
from bimnsr.model.floors import Slab
from bimnsr.model.members import Member

PROBE = 100.0  # beyond the side of a beam, where a slab is looked for
ASSUMED_TOPPING = 50.0  # of a ribbed floor


@dataclass(frozen=True, slots=True)
class Flange:
    """`sides` counts those with a floor or roof, and `cast` those where it is concrete, `thickness` thick."""

    sides: int = 0
    cast: int = 0
    thickness: float = 0.0
    roof: bool = False
    solid: bool = False


def flanges(building: Building) -> dict[str, Flange]:
    return _flanges(building.members, building.slabs)


@remembering_last
def _flanges(members: tuple[Member, ...], floors: tuple[Slab, ...]) -> dict[str, Flange]:
    beams = [member for member in members if member.kind != "column"]
    slabs = [slab for slab in floors if slab.system != "on_grade"]
    beside: list[dict[int, Slab]] = [{} for _ in beams]
    if beams and slabs:
        ends = np.array([(beam.start, beam.end) for beam in beams])
        middle = ends.mean(axis=1)
        reach = np.array([beam.body_axes.basis[1, :2] * (beam.section.b / 2 + PROBE) for beam in beams])
        depth = np.array([beam.section.h for beam in beams]) + np.abs(ends[:, 0, 2] - middle[:, 2])
        elevation = np.array([slab.elevation for slab in slabs])
        polygons = np.array([slab.outline.polygon for slab in slabs])
        tree = shapely.STRtree(polygons)
        for side in (-1, 1):
            probes = middle[:, :2] + side * reach
            beam, slab = tree.query(shapely.points(probes))
            level = np.abs(elevation[slab] - middle[beam, 2]) <= depth[beam]
            beam, slab = beam[level], slab[level]
            inside = shapely.intersects_xy(polygons[slab], probes[beam, 0], probes[beam, 1])
            for i, j in zip(beam[inside].tolist(), slab[inside].tolist(), strict=True):
                beside[i][side] = slabs[j]
    return {beam.id: _flange(list(found.values())) for beam, found in zip(beams, beside, strict=True)}


def _flange(slabs: list[Slab]) -> Flange:
    cast = [s.thickness if s.system == "solid" else ASSUMED_TOPPING for s in slabs if s.system != "light_roof"]
    roof = bool(slabs) and all(slab.roof or slab.system == "light_roof" for slab in slabs)
    return Flange(len(slabs), len(cast), max(cast, default=0.0), roof, any(s.system == "solid" for s in slabs))
