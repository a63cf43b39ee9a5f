"""Tanks load the beams under them, but their mass is higher up: it also moves as their seat tilts."""

import numpy as np
import shapely
from scipy.sparse import coo_array, csr_array

from bimnsr.analysis.model import Model
from bimnsr.mechanics.frame_elements import NODE_DOFS, UZ
from bimnsr.model.building import Building
from bimnsr.model.geometry import Array, Indices
from bimnsr.model.tank_shapes import corners_of, full_weight
from bimnsr.model.tanks import Tank
from bimnsr.model.units import GRAVITY

SAME_LEVEL = 10.0
UNDER_A_WALL = 300.0


def tilt_of_bodies(model: Model, keys: Indices, masses: Array, direction: Array) -> csr_array:
    """What tilt adds to the movement of each body. Its key is its diaphragm, or else its node counted on from those."""
    nodes = np.arange(len(model.frame.nodes))
    key = np.where(model.plate_of >= 0, model.plate_of, len(model.plates) + nodes)
    own = np.isin(key, keys)
    body = np.searchsorted(keys, key[own])
    gathering = csr_array((1 / masses[body], (body, nodes[own])), (len(keys), len(nodes)))
    return csr_array(gathering @ _tilting(model.building, model.frame.nodes, direction))


def _tilting(building: Building, nodes: Array, direction: Array) -> csr_array:
    """From node displacements, what tilt adds to mass × movement along a plan `direction` at each node.

    Its transpose puts on the seat the couple that the tank's inertia makes about it.
    """
    total = csr_array((len(nodes), NODE_DOFS * len(nodes)))
    for tank in (tank for tank in building.tanks if tank.level):
        feet, weight = _feet(building, tank, nodes), full_weight(tank)
        places = nodes[feet, :2] - nodes[feet, :2].mean(axis=0)
        slope = direction[:2] @ np.linalg.pinv(places, rcond=1e-6)
        share = -weight.force / GRAVITY * (weight.elevation - tank.seat) / len(feet)
        entries = (np.repeat(feet, len(feet)), np.tile(NODE_DOFS * feet + UZ, len(feet)))
        total = csr_array(total + coo_array((share * np.tile(slope, len(feet)), entries), total.shape))
    return total


def _feet(building: Building, tank: Tank, nodes: Array) -> Indices:
    """The nodes under its walls, and those of the beams that pass under a corner which has none."""
    corners = [corner[:2] for corner in corners_of(tank)]
    level = np.flatnonzero(np.abs(nodes[:, 2] - tank.seat) < SAME_LEVEL)
    points = shapely.points(nodes[level, :2])
    under = shapely.dwithin(shapely.LinearRing(corners), points, UNDER_A_WALL)
    for corner in shapely.points(corners):
        if not shapely.dwithin(corner, points, UNDER_A_WALL).any():
            for beam in building.beams:
                line = shapely.LineString([beam.start[:2], beam.end[:2]])
                if abs(beam.start[2] - tank.seat) < SAME_LEVEL and line.distance(corner) < UNDER_A_WALL:
                    under |= shapely.dwithin(line.boundary, points, SAME_LEVEL)
    return level[under] if under.any() else level
