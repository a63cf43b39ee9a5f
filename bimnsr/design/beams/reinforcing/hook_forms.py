"""The forms that a bar's end may take, and the places from which other steel bars each of them."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from bimnsr.design.shapes import hook_leg
from bimnsr.model.geometry import Array
from bimnsr.model.materials import BarSize
from bimnsr.nsr10 import hooks

TOUCH = 0.9  # of overlap with the straight run, which other bars were laid against
CHORD = 10  # degrees


@dataclass(frozen=True, slots=True)
class Hook:
    """A bar's end, with its outside at `x`. A tail is turned about the bar by `turn`; 0° is a straight end.

    `cramped` is set where other steel left it no proper place.
    """

    x: float
    degrees: int = 90
    turn: float = 0.0
    cramped: bool = False

    def corners(self, size: BarSize, outward: int, inward: int, y: float, z: float) -> Array:
        """From the end of the straight run to the tip."""
        return self._placed(_corners(size, self.degrees), outward, inward, y, z)

    def path(self, size: BarSize, outward: int, inward: int, y: float, z: float) -> Array:
        """From the start of the bend to the tip."""
        return self._placed(_path(size, self.degrees), outward, inward, y, z)

    def added_length(self, size: BarSize) -> float:
        """To the bar's labelled length."""
        flat = _corners(size, self.degrees)
        return float(np.abs(np.diff(flat, axis=0)).sum()) + size.diameter * max(len(flat) - 1.5, 0.0)

    def barred(self, size: BarSize, points: Array) -> tuple[Array, Array]:
        """The ranges of depth for the hook's outside at which it, or the run that leads to it, meets some steel.

        `points` of that steel are rows of depth, distance aside of the bar, distance inward of it, and radius.
        """
        depth, aside, inward, reach = points.T
        cos, sin = math.cos(self.turn), math.sin(self.turn)
        along, normal = inward * cos + aside * sin, aside * cos - inward * sin
        radius = hooks.bend_radius(size.diameter) if self.degrees else 0.0
        tip = _corners(size, self.degrees)[-1]
        squared = (reach + size.diameter / 2) ** 2 - normal**2
        thick = np.sqrt(np.maximum(squared, 0.0))
        on_tail = (along > radius) & (self.degrees == 90)
        from_centre = np.where(on_tail, 0.0, along - radius)
        thick = np.where(on_tail, np.sqrt(np.maximum(squared - np.maximum(along - tip[1], 0.0) ** 2, 0.0)), thick)
        outer = (radius + thick) ** 2 - from_centre**2
        inner = np.where(thick < radius, (radius - thick) ** 2, -1.0) - from_centre**2
        centre = depth + radius + size.diameter / 2 * bool(self.degrees)
        on_run = np.where(np.hypot(aside, inward) < reach + size.diameter / 2 - TOUCH, np.inf, centre)
        behind = np.where(along > radius, depth - tip[0] + thick, on_run) if self.degrees else on_run
        last = np.where(inner > 0, centre - np.sqrt(np.abs(inner)), behind)
        met = (thick > 0) & (outer > 0)
        return (centre - np.sqrt(np.abs(outer)))[met], last[met]

    def _placed(self, flat: Array, outward: int, inward: int, y: float, z: float) -> Array:
        directions = (outward, math.sin(self.turn), inward * math.cos(self.turn))
        return flat[:, [0, 1, 1]] * directions + np.array([self.x, y, z])


@cache
def _corners(size: BarSize, degrees: int) -> Array:
    """As (outward, inward), from the outside of the hook."""
    db, radius = size.diameter, hooks.bend_radius(size.diameter)
    if degrees == 180:
        back = math.ceil((db / 2 + radius + hooks.extension_180(db)) / 10) * 10
        return np.array([(-db / 2, 0.0), (-db / 2, 2 * radius), (-back, 2 * radius)])
    return np.array([(-db / 2, 0.0), (-db / 2, hook_leg(size))] if degrees else [(0.0, 0.0)])


@cache
def _path(size: BarSize, degrees: int) -> Array:
    tip = _corners(size, degrees)[-1:]
    if not degrees:
        return tip
    radius = hooks.bend_radius(size.diameter)
    angle = np.radians(np.arange(0, degrees + 1, CHORD))
    arc = np.column_stack([radius * (np.sin(angle) - 1) - size.diameter / 2, radius * (1 - np.cos(angle))])
    return np.vstack([arc, tip])
