"""Shear in a footing beside a wall, a length at a time, since a wall's moment gathers its load at the ends."""

from collections.abc import Iterator

import numpy as np
import shapely

from bimnsr.design.foundations.loaded import LoadedFooting
from bimnsr.design.foundations.reactions import PileGroup
from bimnsr.design.foundations.seats import Seat
from bimnsr.design.foundations.stretches import Pieces
from bimnsr.model.checks import Check
from bimnsr.model.geometry import Array, Mask
from bimnsr.model.units import KN, MM, MPA, NONE
from bimnsr.nsr10 import strength_factors
from bimnsr.nsr10.shear import concrete_shear

LENGTH_IN_DEPTHS = 3.0  # of the wall that is taken together
BACKING_IN_DEPTHS = 2.0  # of concrete behind a section, for it to take its full share
_SAMPLES = np.array([(along, across) for along in (0.25, 0.75) for across in (1 / 6, 0.5, 5 / 6)])


def wall_shear(loaded: LoadedFooting, d: float) -> Iterator[Check]:
    """The load of each length, less the soil within d of it, on the sections at d from its faces (C.11.11.1.1).

    The section across a free end counts too. One with little concrete behind it counts for as little.
    """
    for index, seat in enumerate(loaded.seats):
        if not seat.stretches:
            continue
        pieces = Pieces.of(seat.stretches, LENGTH_IN_DEPTHS * d)
        limits, free = _limits(loaded, seat, pieces, d)
        widths = _resisting_widths(loaded, pieces, limits, free, BACKING_IN_DEPTHS * d)
        if not len(real := np.flatnonzero(widths > d / 2)):
            continue
        forces = loaded.strength.on_seats[:, index] @ pieces.shares(seat.centre)[:, 0].T
        shears = np.abs(forces - _held_inside(loaded, pieces, limits))
        state, worst = np.unravel_index((shears[:, real] / widths[real]).argmax(), (len(shears), len(real)))
        piece, footing, phi = real[worst], loaded.footing, strength_factors.SHEAR
        fc, width = footing.concrete.fc, float(widths[piece])
        inputs = {"phi": (phi, NONE), "fc": (fc, MPA), "b": (width, MM), "d": (d, MM)}
        inputs |= {"Pu": (abs(float(forces[state, piece])), KN), "l": (float(pieces.lengths[piece]), MM)}
        demand, strength = float(shears[state, piece]), phi * concrete_shear(fc, width, d)
        name, (x, y) = loaded.strength.combinations[state].name, pieces.centres[piece].tolist()
        yield Check(
            "footing.wall_shear", footing.id, "C.11.11.1.1", demand, strength, KN, inputs, name, (x, y, footing.top)
        )


def _limits(loaded: LoadedFooting, seat: Seat, pieces: Pieces, d: float) -> tuple[Array, Mask]:
    """The critical box of each piece, along and across it, shape (pieces, 2, 2), and which of its ends are free."""
    standing = shapely.union_all([each.footprint for each in loaded.seats])
    reach = np.outer(pieces.lengths / 2 + pieces.thicknesses, (-1, 1))
    beyond = pieces.centres[:, None] + reach[..., None] * pieces.ways[:, None]
    free = ~shapely.intersects_xy(standing, beyond[..., 0], beyond[..., 1])
    widths = np.array([seat.stretches[number].critical_width for number in pieces.stretch])
    along = (pieces.lengths[:, None] / 2 + d * free) * (-1, 1)
    return np.stack([along, np.outer(widths / 2 + d, (-1, 1))], axis=-1), free


def _placed(loaded: LoadedFooting, pieces: Pieces, points: Array) -> Array:
    """From along and across each piece, shape (pieces, points, 2), to the footing's axes."""
    turned = points[..., :1] * pieces.ways[:, None] + points[..., 1:] * pieces.normals[:, None]
    return loaded.plan.to_local(pieces.centres[:, None] + turned)


def _in_concrete(loaded: LoadedFooting, pieces: Pieces, boxes: Array) -> Array:
    corners = boxes[:, [[0, 0], [1, 0], [1, 1], [0, 1]], [0, 1]]
    shapes = shapely.polygons(_placed(loaded, pieces, corners))
    return np.asarray(shapely.area(shapely.intersection(loaded.plan.polygon, shapes)))


def _resisting_widths(loaded: LoadedFooting, pieces: Pieces, limits: Array, free: Mask, backing: float) -> Array:
    lengths, depths = [], []
    for axis in (0, 1):
        for end, sign in enumerate((-1, 1)):
            behind, skin = limits.copy(), limits.copy()
            behind[:, 1 - end, axis] = limits[:, end, axis] + sign * backing
            skin[:, 1 - end, axis] = limits[:, end, axis] + sign
            counts = free[:, end] if axis == 0 else 1.0
            lengths.append(_in_concrete(loaded, pieces, skin) * counts)
            depths.append(_in_concrete(loaded, pieces, behind) * counts / np.maximum(lengths[-1], 1.0))
    return np.sum(np.multiply(lengths, depths), axis=0) / np.maximum(np.max(depths, axis=0), 1.0)


def _held_inside(loaded: LoadedFooting, pieces: Pieces, limits: Array) -> Array:
    """The ground's push on each critical box less the weight on it, shape (states, pieces)."""
    response, areas = loaded.strength, _in_concrete(loaded, pieces, limits)
    points = _placed(loaded, pieces, limits[:, :1] + _SAMPLES * np.diff(limits, axis=1))
    if isinstance(ground := response.ground, PileGroup):
        offsets = loaded.plan.to_outer(ground.centres) - pieces.centres[:, None]
        places = np.stack([offsets @ way[..., None] for way in (pieces.ways, pieces.normals)], axis=2)[..., 0]
        inside = np.minimum(places + ground.diameter / 2, limits[:, 1:]) - np.maximum(
            places - ground.diameter / 2, limits[:, :1]
        )
        pushed = ground.axial @ np.prod(np.maximum(inside, 0.0) / ground.diameter, axis=2).T
        return pushed - np.outer(response.weight, areas)
    solid = shapely.intersects_xy(loaded.plan.polygon, points[..., 0], points[..., 1])
    pressures = ground.pressures_at(points.reshape(-1, 2)).reshape(-1, *solid.shape)
    mean = (pressures * solid).sum(axis=2) / np.maximum(solid.sum(axis=1), 1)
    return (mean - response.weight[:, None]) * areas
