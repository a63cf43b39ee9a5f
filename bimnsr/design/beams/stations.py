"""The sections of a line at which it is designed and checked."""

import math
from collections.abc import Callable, Iterable
from functools import cached_property
from itertools import pairwise

import numpy as np

from bimnsr.design.beams.shape import Bay, Shape, Web
from bimnsr.mechanics.beam_section import Rectangles
from bimnsr.model.geometry import Array, Mask
from bimnsr.nsr10.materials import beta1

SPACING = 150.0
BESIDE = 0.5  # to either side of a place where something changes
BARE_TIP = 200.0  # of a cantilever, where the hooks lie


class Stations:
    """They lie within the spans, in order: at the faces, at most `SPACING` apart, and astride each of `places`."""

    def __init__(self, shape: Shape, places: Iterable[float] = ()) -> None:
        self.shape = shape
        changes = [*places, *shape.point_loads, *(web.start for web in shape.webs)]
        changes += [x for bay in shape.bays for zone in shape.hinges(bay) for x in zone]
        changes += [x for carried in shape.carried for x in shape.hanger_zone(carried)]
        astride = (np.array(changes)[:, None] + (-BESIDE, BESIDE)).ravel()
        parts = []
        for bay in shape.bays:
            first, last = self._extent(bay)
            even = np.linspace(first, last, 2 * max(math.ceil((last - first) / SPACING / 2), 1) + 1)
            parts.append(np.union1d(even, astride[(astride > first + BESIDE) & (astride < last - BESIDE)]))
        self.x: Array = np.concatenate([np.zeros(0), *parts])
        stops = np.cumsum([0, *map(len, parts)]).tolist()
        self.of_bay = [slice(a, b) for a, b in pairwise(stops)]
        self.bay = np.repeat(np.arange(len(parts)), [len(part) for part in parts])
        self.web = shape.web_index(self.x)
        stops = np.searchsorted(self.web, np.arange(len(shape.webs) + 1)).tolist()
        self.of_web = [slice(a, b) for a, b in pairwise(stops)]

    def _extent(self, bay: Bay) -> tuple[float, float]:
        tip = min(BARE_TIP, bay.length / 3)
        first = bay.start if bay.left else max(bay.start, self.shape.start + tip)
        last = bay.end if bay.right else min(bay.end, self.shape.end - tip)
        return first, last

    def by_web(self, value: Callable[[Web], float]) -> Array:
        return np.array([value(web) for web in self.shape.webs], dtype=float)[self.web]

    def in_bays(self, test: Callable[[Bay], bool]) -> Mask:
        return np.array([test(bay) for bay in self.shape.bays], dtype=bool)[self.bay]

    def within(self, zones: Iterable[tuple[float, float]]) -> Mask:
        inside = np.zeros(len(self.x), dtype=bool)
        for start, end in zones:
            inside[np.searchsorted(self.x, start) : np.searchsorted(self.x, end, side="right")] = True
        return inside

    def bay_maximum(self, values: Array) -> Array:
        """At each station, the greatest of `values` in its span."""
        return np.maximum.reduceat(values, [part.start for part in self.of_bay], axis=-1)[..., self.bay]

    def near(self, marked: Mask, reach: float | Array) -> Mask:
        """The stations that lie within `reach` of a marked one."""
        before = np.maximum.accumulate(np.where(marked, self.x, -np.inf))
        after = np.minimum.accumulate(np.where(marked, self.x, np.inf)[::-1])[::-1]
        return np.minimum(self.x - before, after - self.x) <= reach

    @cached_property
    def sections(self) -> Rectangles:
        values = np.array([(web.b, web.h, web.fc, beta1(web.fc)) for web in self.shape.webs])
        return Rectangles(*values[self.web].T.copy())

    @cached_property
    def hinge(self) -> Mask:
        return self.within(zone for bay in self.shape.bays for zone in self.shape.hinges(bay))

    @cached_property
    def ductile(self) -> Mask:
        return self.in_bays(self.shape.ductile)

    @cached_property
    def beside_step(self) -> Mask:
        """Where a larger section begins within a span, and its own bars have yet to start."""
        zones = []
        for before, after in pairwise(self.shape.webs):
            growth = after.b * after.h - before.b * before.h
            if abs(growth) > before.b and not self.shape.seat_at(after.start):
                zones.append(
                    (after.start, after.start + BARE_TIP) if growth > 0 else (after.start - BARE_TIP, after.start)
                )
        return self.within(zones)

    @cached_property
    def column_face(self) -> Mask:
        faces = np.zeros(len(self.x), dtype=bool)
        for bay, part in zip(self.shape.bays, self.of_bay, strict=True):
            for index, seat in ((part.start, bay.left), (part.stop - 1, bay.right)):
                faces[index] = seat is not None and seat.rigid
        return faces
