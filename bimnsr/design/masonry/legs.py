"""One leg as a section: the steel that it has, and how much of the masonry is grouted."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from bimnsr.design.masonry.parts import LegPart
from bimnsr.design.masonry.steel import Run, Vertical, WallSteel
from bimnsr.model.checks import Check
from bimnsr.model.geometry import Array, as_point
from bimnsr.model.masonry_walls import LaidWall
from bimnsr.model.materials import BarSize
from bimnsr.model.units import Unit
from bimnsr.nsr10 import masonry_steel
from bimnsr.nsr10.masonry import effective_thickness
from bimnsr.settings.masonry import Masonry

SYMMETRY = 0.1  # of the length, between the middle of a leg and the centroid of its bars
SAME_COURSE = 30.0

Inputs = dict[str, tuple[float, Unit]]


@dataclass(frozen=True, slots=True)
class Layers:
    """Horizontal steel of one kind: the `area` of each course at its elevation `z`, from the foot up."""

    z: tuple[float, ...]
    area: tuple[float, ...]
    foot: float
    top: float

    @property
    def spacing(self) -> float:
        return max(b - a for a, b in pairwise((self.foot, *self.z, self.top))) if self.z else math.inf

    def per_height(self, largest_spacing: float) -> float:
        """Av/s where it is least, or nothing if the courses are too far apart to count."""
        if self.spacing > largest_spacing + 1 or not self.z:
            return 0.0
        return min(self.area) / self.spacing


@dataclass(frozen=True, eq=False)
class Masonwork:
    """A wall with its steel."""

    laid: LaidWall
    steel: WallSteel
    masonry: Masonry

    @property
    def thickness(self) -> float:
        return self.laid.wall.thickness

    @property
    def height(self) -> float:
        """Clear, in its own storey."""
        return self.laid.soffit - self.laid.wall.bottom

    def development(self, size: BarSize, offset: float) -> float:
        clear = (self.thickness - size.diameter) / 2 - abs(offset)
        return masonry_steel.development_length(size.diameter, self.steel.fy, self.masonry.fm, clear)

    def grouted(self, cells: int, length: float) -> float:
        return 1.0 if self.steel.solid else min(cells * self.masonry.module / length, 1.0)

    def check(
        self,
        name: str,
        clause: str,
        demand: float,
        capacity: float,
        unit: Unit,
        inputs: Inputs | None = None,
        *,
        case: str = "",
        at: tuple[float, float] | None = None,
        thicker: bool = False,
    ) -> Check:
        """`thicker` says that a thicker wall cures it."""
        wall = self.laid.wall
        place = as_point(wall.axes.to_outer((0.0, *at))) if at else None
        figures = float(demand), float(capacity), unit, inputs or {}
        return Check(f"masonry.{name}", wall.id, clause, *figures, case, place, "b" if thicker else None)


@dataclass(frozen=True, eq=False)
class LegSection:
    work: Masonwork
    leg: LegPart

    @cached_property
    def bars(self) -> list[Vertical]:
        return sorted((v for v in self.work.steel.verticals if self.leg.near < v.at < self.leg.far), key=lambda v: v.at)

    @cached_property
    def places(self) -> Array:
        return np.array([bar.at - self.leg.near for bar in self.bars])

    @cached_property
    def areas(self) -> Array:
        return np.array([bar.size.area for bar in self.bars])

    @cached_property
    def net_length(self) -> float:
        crossed = self.work.laid.crossings
        holes = (hole for hole in self.leg.holes if hole not in crossed)
        return max(self.leg.length - sum(end - start for start, end in holes), 1.0)

    @cached_property
    def grouted(self) -> float:
        return self.work.grouted(len(self.bars), self.net_length)

    @cached_property
    def width(self) -> float:
        """b (D.5.4.4.2)."""
        return effective_thickness(self.work.thickness, self.grouted) * self.net_length / self.leg.length

    @property
    def area(self) -> float:
        return self.width * self.leg.length

    @cached_property
    def shear_area(self) -> float:
        """Amv (D.5.4.5.2), with no more grout than the middle of the leg has."""
        widest = max((b - a for a, b in pairwise(self.places)), default=self.leg.length)
        share = min(self.work.grouted(1, widest), self.grouted)
        return effective_thickness(self.work.thickness, share) * self.net_length

    @property
    def symmetric(self) -> bool:
        if not self.bars:
            return False
        return abs(float(np.average(self.places, weights=self.areas)) / self.leg.length - 0.5) <= SYMMETRY

    def developed(self, z: float) -> Array:
        """The area of each bar that yields at an elevation."""
        z = min(z, self.work.laid.soffit)
        shares = [min(z - bar.low, bar.high - z) / self.work.development(bar.size, bar.offset) for bar in self.bars]
        return self.areas * np.clip(shares, 0.0, 1.0)

    @cached_property
    def bond_beams(self) -> Layers:
        return self._layers(self.work.steel.bond_beams)

    @cached_property
    def wires(self) -> Layers:
        return self._layers(self.work.steel.wires)

    def _layers(self, runs: Sequence[Run]) -> Layers:
        """The courses whose steel passes every bar of the leg, hooked or half a lap beyond it."""
        leg, laid, courses = self.leg, self.work.laid, list[list[Run]]()
        for run in sorted((r for r in runs if r.start < leg.far and r.end > leg.near), key=lambda run: run.z):
            if courses and run.z - courses[-1][0].z <= SAME_COURSE:
                courses[-1].append(run)
            else:
                courses.append([run])
        probes = (self.places + leg.near).tolist() or [(leg.near + leg.far) / 2]
        areas = {course[0].z: min(self._crossing(course, at) for at in probes) for course in courses}
        counted = {z: area for z, area in areas.items() if area and laid.foot < z < laid.wall.top}
        return Layers(tuple(counted), tuple(counted.values()), laid.foot, laid.soffit)

    def _crossing(self, course: Sequence[Run], at: float) -> float:
        area = 0.0
        for run in course:
            half = 0.0 if all(run.hooked) else self.work.development(run.size, run.offset) / 2
            before, after = (0.0 if hooked else half for hooked in run.hooked)
            area += run.area * (run.start + before <= at <= run.end - after)
        return area
