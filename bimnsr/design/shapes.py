"""Builders of the bar shapes that every kind of member uses.

Hoops and crossties are flat: they lie in the plane at `x` of the given axes, and their places are (y, z) in it.
Make a set of any bar with `repeated`.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from bimnsr.model.bars import Bar, BarRole
from bimnsr.model.geometry import ORIGIN, Array, Axes, Point, Point2, as_point
from bimnsr.model.materials import BarSize
from bimnsr.nsr10 import hooks

SEISMIC_HOOK_SETBACK = math.tan(math.radians(135 / 2))  # of a 135° bend, in radii
TAIL_STEP = 5.0  # straight extensions of stirrups are rounded up to this


def hook_leg(size: BarSize) -> float:
    """From the corner of a standard 90° hook to its tip, so that its outside dimension is a whole centimetre."""
    db = size.diameter
    return math.ceil((hooks.bend_radius(db) + hooks.extension_90(db) + db / 2) / 10) * 10 - db / 2


def hooked_bar(
    host: str,
    role: BarRole,
    size: BarSize,
    fy: float,
    start: ArrayLike,
    end: ArrayLike,
    start_hook: ArrayLike | None = None,
    end_hook: ArrayLike | None = None,
) -> Bar:
    """A straight bar with a standard 90° hook at neither, one or both ends.

    A hook is given by the unit vector of its tail. A hooked end is the corner of the centre line, so the outside of
    the hook lies half a diameter beyond it.
    """
    points = [np.asarray(start, dtype=float), np.asarray(end, dtype=float)]
    if start_hook is not None:
        points.insert(0, points[0] + hook_leg(size) * np.asarray(start_hook))
    if end_hook is not None:
        points.append(points[-1] + hook_leg(size) * np.asarray(end_hook))
    radii = (hooks.bend_radius(size.diameter),) * (len(points) - 2)
    return Bar(host, role, size, fy, _points(np.array(points)), radii)


def closed_hoop(
    host: str,
    size: BarSize,
    fy: float,
    axes: Axes,
    x: float,
    outside: tuple[float, float, float, float],
    hook_corner: tuple[int, int] = (-1, 1),
    role: BarRole = "hoop",
    radius: float | None = None,
    degrees: float = 135.0,
) -> Bar:
    """A rectangular hoop closed by two seismic hooks, which turn through `degrees`.

    `outside` holds the least y, least z, greatest y and greatest z of its outer faces. `hook_corner` gives the signs
    of the y and z of the corner where it closes. `radius` is that of the bends' centre line, by default the least.
    """
    y0, z0, y1, z1 = outside
    y, z = (y1 - y0 - size.diameter) / 2, (z1 - z0 - size.diameter) / 2
    radius = radius or hooks.bend_radius(size.diameter, stirrup=True)
    turn = math.radians(degrees)
    setback = radius * math.tan(turn / 2)
    beyond, tail = setback - radius, setback + _rounded(hooks.seismic_hook_extension(size.diameter))
    back, aside = -tail * math.cos(turn), tail * math.sin(turn)
    ring = [
        (y + beyond - back, z - aside),
        (y + beyond, z),
        (-y, z),
        (-y, -z),
        (y, -z),
        (y, z + beyond),
        (y - aside, z + beyond - back),
    ]
    flat = np.array(ring) * hook_corner + ((y0 + y1) / 2, (z0 + z1) / 2)
    return Bar(host, role, size, fy, _in_plane(axes, x, flat), (radius,) * 5)


def crosstie(
    host: str,
    size: BarSize,
    fy: float,
    axes: Axes,
    x: float,
    start: Point2,
    end: Point2,
    *,
    side: int = 1,
    folded: bool = False,
    radius: float | None = None,
) -> Bar:
    """A crosstie with a seismic hook at each end: of 135°, or `folded` to 180° so that its tails lie along its leg.

    `start` and `end` are where its centre line passes outside the two bars that it holds, which is on the centre line
    of the hoop; so it needs a plane of its own, one diameter from the hoop's. Its leg runs one bend radius from those
    bars' centres: on their left, going from start to end, for a `side` of 1, and on their right for −1.
    """
    first, last = np.array(start, dtype=float), np.array(end, dtype=float)
    along = (last - first) / np.linalg.norm(last - first)
    aside = side * np.array([-along[1], along[0]])
    radius = radius or hooks.bend_radius(size.diameter, stirrup=True)
    if folded:
        half, tail = (radius + 0.005) * aside, radius + _rounded(hooks.seismic_hook_extension(size.diameter))
        flat = [first - half + tail * along, first - half, first + half]
        flat += [last + half, last - half, last - half - tail * along]
    else:
        beyond, tail = (SEISMIC_HOOK_SETBACK - 1) * radius, _seismic_tail(size, radius) / math.sqrt(2)
        first, last = first + radius * aside - beyond * along, last + radius * aside + beyond * along
        flat = [first + tail * (along - aside), first, last, last - tail * (along + aside)]
    return Bar(host, "crosstie", size, fy, _in_plane(axes, x, np.array(flat)), (radius,) * (len(flat) - 2))


def corner_inset(hoop: BarSize, bar: BarSize) -> float:
    """From each outer face of a hoop to the centre of a bar that sits in its bend."""
    inside_radius = hooks.inside_bend_diameter(hoop.diameter, stirrup=True) / 2
    slack = max(inside_radius - bar.diameter / 2, 0.0)
    return hoop.diameter + bar.diameter / 2 + slack * (1 - 1 / math.sqrt(2))


def repeated(bar: Bar, count: int, step: Sequence[float] | Array) -> Bar:
    return replace(bar, count=count, step=as_point(step) if count > 1 else ORIGIN)


def _rounded(extension: float) -> float:
    return math.ceil(extension / TAIL_STEP) * TAIL_STEP


def _seismic_tail(size: BarSize, radius: float) -> float:
    """From the corner of a 135° hook to its tip."""
    return SEISMIC_HOOK_SETBACK * radius + _rounded(hooks.seismic_hook_extension(size.diameter))


def _in_plane(axes: Axes, x: float, flat: Array) -> tuple[Point, ...]:
    return _points(axes.to_outer(np.column_stack([np.full(len(flat), x), flat])))


def _points(points: Array) -> tuple[Point, ...]:
    return tuple((x, y, z) for x, y, z in points.tolist())
