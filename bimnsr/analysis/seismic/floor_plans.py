"""The outline of each floor of a block: its slabs, and whatever its beams enclose."""

from functools import lru_cache

import numpy as np
import shapely
from shapely import Polygon

from bimnsr.analysis.diaphragms import connected_parts, plan_shapes
from bimnsr.analysis.seismic.dynamics import Dynamics
from bimnsr.analysis.seismic.storeys import FLOOR_BAND
from bimnsr.model.geometry import Outline


def floor_plans(dynamics: Dynamics) -> list[tuple[Polygon, ...]]:
    """For the floor over each storey, its separate parts without their openings."""
    model, block = dynamics.model, dynamics.block
    beams = model.frame.nodes[model.frame.ends[block.members[~model.frame.is_column[block.members]]]]
    plates = [model.plates[index] for index in block.plates]
    plans = []
    for elevation in dynamics.storeys.elevations[1:]:
        slabs = [i for plate in plates if abs(plate.elevation - elevation) < FLOOR_BAND for i in plate.slabs.tolist()]
        level = np.abs(beams[:, :, 2] - elevation).min(axis=1) < FLOOR_BAND
        plans.append(_plan(tuple(model.building.slabs[i].outline for i in slabs), beams[level, :, :2].tobytes()))
    return plans


@lru_cache(maxsize=256)
def _plan(outlines: tuple[Outline, ...], beam_ends: bytes) -> tuple[Polygon, ...]:
    beams = shapely.linestrings(np.frombuffer(beam_ends).reshape(-1, 2, 2))
    enclosed = shapely.union_all(shapely.get_parts(shapely.polygonize(shapely.get_parts(shapely.union_all(beams)))))
    panels = [*shapely.get_parts(enclosed), *(plan_shapes(outlines) if outlines else ())]
    return tuple(Polygon(part.exterior) for part in connected_parts(panels)) if panels else ()
