"""How the bars of a run pass its kinks and enter its supports."""

from collections.abc import Iterator

import numpy as np
import shapely

from bimnsr.design.stairs.demands import Demands
from bimnsr.design.stairs.verifying.placed import Placed, Rod
from bimnsr.model.checks import Check
from bimnsr.model.geometry import Point, as_point
from bimnsr.model.stair_shapes import Bearing
from bimnsr.model.stairs import Run
from bimnsr.model.units import KN, MM, MM2, MPA, NONE
from bimnsr.nsr10 import stairs as code
from bimnsr.nsr10.flexure import POSITIVE_STEEL_EMBEDMENT, positive_steel_share

HOLDING_CONCRETE = 0.45  # of the waist, inside a bend
PARALLEL = 0.9999


def place_of(run: Run, along: float) -> Point:
    return as_point(run.axes.to_outer([0.0, along, float(run.top(along))]))


def kink_checks(demands: Demands, placed: Placed) -> Iterator[Check]:
    """A bent bar presses towards the inside of its bend, where it must find the slab and not just its cover."""
    run, (start, end) = demands.run, demands.faces
    slab = run.section(demands.bearings[0].start, demands.bearings[1].end)
    concrete = shapely.union_all([slab, *(bearing.section for bearing in demands.bearings)])
    count, place = 0, None
    for rod in placed.rods:
        ways = np.diff(rod.points, axis=0) / np.diff(rod.travelled)[:, None]
        for corner, turn in zip(rod.points[1:-1], np.diff(ways, axis=0), strict=True):
            if start < corner[0] < end and shapely.contains_xy(slab, *corner) and (size := np.linalg.norm(turn)) > 1e-3:
                inside = corner + HOLDING_CONCRETE * run.waist * turn / size
                if not shapely.contains_xy(concrete, *inside):
                    count, place = count + len(rod.lanes), place_of(run, corner[0])
    yield Check("stair.kink", demands.stair.id, "C.12.1.1", count, 0, NONE, place=place)


def crossing_checks(demands: Demands, placed: Placed) -> Iterator[Check]:
    """The bars of each side of a re-entrant kink go a development length past it, unless they reach a support."""
    run = demands.run
    corners = np.clip(run.kinks, *demands.faces)
    for corner in np.flatnonzero(corners == run.kinks).tolist():
        top = bool(run.directions[corner, 1] > run.directions[corner - 1, 1])
        upper, lower, _ = placed.section(float(corners[corner]))
        half = (upper, (upper + lower) / 2) if top else ((upper + lower) / 2, lower)
        for end, other in ((1, corner - 1), (0, corner + 1)):
            middle, direction = float(corners[corner] + corners[other]) / 2, run.directions[min(corner, other)]
            for rod in placed.rods:
                first, last = rod.points[[0, -1], 0]
                in_span = demands.faces[0] < (last if end else first) < demands.faces[1]
                for at, _, way in rod.crossings(*half) if in_span and first < middle < last else ():
                    if way @ direction > PARALLEL:
                        length, inputs = rod.anchored(at, end) * rod.ld, {"db": (rod.bar.size.diameter, MM)}
                        place = place_of(run, float(corners[corner]))
                        yield Check(
                            "stair.crossing", demands.stair.id, "C.12.2.3", rod.ld, length, MM, inputs, "", place
                        )


def embedment_checks(demands: Demands, placed: Placed) -> Iterator[Check]:
    run, share = demands.run, positive_steel_share(simple=True)
    span = placed.steel(float(demands.stations[demands.sagging(demands.stations).argmax()]), top=False).area
    for end, face in enumerate(demands.faces):
        upper, lower, _ = placed.section(face)
        bottom = [rod for rod in placed.rods if any(rod.crossings((upper + lower) / 2, lower))]
        area = sum(len(rod.lanes) * rod.bar.size.area for rod in bottom if _enters(rod, demands.bearings[end]))
        inputs = {"As": (span, MM2), "le": (POSITIVE_STEEL_EMBEDMENT, MM)}
        yield Check(
            "stair.embedment", demands.stair.id, "C.12.11.1", share * span, area, MM2, inputs, place=place_of(run, face)
        )


def seismic_checks(demands: Demands, placed: Placed, acceleration: float, weight: float) -> Iterator[Check]:
    """Each end of each run can hold the inertia of the whole stair, in any direction, by shear friction."""
    for face, bearing in zip(demands.faces, demands.bearings, strict=True):
        entering = [rod for rod in placed.rods if _enters(rod, bearing)]
        steel = [placed.steel(face, top, entering) for top in (False, True)]
        fy = min(one.fy for one in steel)
        area = sum(one.force for one in steel) / fy
        inputs = {
            "ax": (acceleration, NONE),
            "W": (weight, KN),
            "R0": (code.SECONDARY_R0, NONE),
            "mu": (code.JOINT_FRICTION, NONE),
            "Avf": (area, MM2),
            "fy": (min(fy, code.MAX_FRICTION_YIELD), MPA),
        }
        force, strength = code.secondary_force(acceleration, weight), code.friction_strength(area, fy)
        yield Check(
            "stair.seismic_tie",
            demands.stair.id,
            "A.8.2.3",
            force,
            strength,
            KN,
            inputs,
            place=place_of(demands.run, face),
        )


def _enters(rod: Rod, bearing: Bearing) -> bool:
    """By the least embedment, which is measured to the outside of a hook."""
    length = shapely.LineString(rod.points).intersection(bearing.section).length
    return length + rod.bar.size.diameter / 2 * bool(np.isfinite(rod.hooks).any()) >= POSITIVE_STEEL_EMBEDMENT
