"""The stirrups at each station: the gap that it lies in, and the weaker of the two rings that bound the gap."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from bimnsr.design.beams.shape import BOTTOM, TOP
from bimnsr.design.beams.verifying.rings import Pattern
from bimnsr.design.beams.verifying.steel import Steel
from bimnsr.model.geometry import Array, Mask

NO_STIRRUPS = Pattern(0.0, 0.0, False, (0.0, 0.0, 0.0, 0.0), 0.0, 0.0, 420.0, (), (1.0, 0.0), (1.0, 0.0))


class Stirrups:
    """`first` holds, for each span, the distances from its two faces to the nearest ring."""

    def __init__(self, steel: Steel) -> None:
        self.steel, stations, rings = steel, steel.stations, steel.cage.rings
        self.patterns = (*rings.patterns, NO_STIRRUPS)
        self.spacing: Array = np.zeros(len(stations.x))
        self.sides = np.full((2, len(stations.x)), len(rings.patterns))
        self.first: list[tuple[float, float]] = []
        for bay, part in zip(stations.shape.bays, stations.of_bay, strict=True):
            inside = (rings.x >= bay.start) & (rings.x <= bay.end)
            x = np.round(np.concatenate([stations.x[part][:1], rings.x[inside], stations.x[part][-1:]]), 1)
            gaps = np.round(np.diff(x))
            self.first.append((float(gaps[0]), float(gaps[-1])))
            if len(gaps) > 1:
                # Beside a face the spacing is that of the first two rings, unless the face is farther still.
                gaps[0], gaps[-1] = max(gaps[0], gaps[1]), max(gaps[-1], gaps[-2])
            gap = np.searchsorted(x[1:-1], stations.x[part])
            self.spacing[part] = np.maximum(gaps[gap], 1.0)
            if len(gaps) > 1:
                bounds = np.clip([gap - 1, gap], 0, len(gaps) - 2)
                # A ring across a change of section fits that section, so the one on this side stands for both.
                across = stations.shape.web_index(x[1:-1])[bounds] != stations.web[part]
                stepped = np.ptp(stations.sections.h[part]) > 0
                self.sides[:, part] = rings.kind[inside][np.where(across & stepped, bounds[::-1], bounds)]

    def both(self, value: Callable[[Pattern], float]) -> Array:
        """Of the ring before each station and of the one after it."""
        return np.array([value(pattern) for pattern in self.patterns], dtype=float)[self.sides]

    def least(self, value: Callable[[Pattern], float]) -> Array:
        return self.both(value).min(axis=0)

    @cached_property
    def present(self) -> Mask:
        return self.sides[0] < len(self.patterns) - 1

    @cached_property
    def strength_per_length(self) -> Array:
        """Av·fyt / s, of rings that reach the steel of both faces (C.12.13.1)."""
        steel, stations = self.steel, self.steel.stations
        bottom = stations.by_web(lambda web: web.z1) - steel.placed.d[BOTTOM]
        top = stations.by_web(lambda web: web.z0) + steel.placed.d[TOP]
        reach = (self.both(lambda p: p.box[1]) <= bottom) & (self.both(lambda p: p.box[3]) >= top)
        return (self.both(lambda p: p.strength) * reach).min(axis=0) / self.spacing

    @cached_property
    def core(self) -> Array:
        """The width and height of the closed hoop's centre line, or of the most that the section could hold."""
        size = self.steel.stations.sections
        sides = np.array([self.least(lambda p: p.box[2] - p.box[0]), self.least(lambda p: p.box[3] - p.box[1])])
        return np.where(self.least(lambda p: p.closed) > 0, sides, np.array([size.b, size.h]) * 0.7)
