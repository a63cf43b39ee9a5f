"""Columns and beams: a centre line for analysis, and a body for bars, drawings and quantities."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np
from shapely import MultiPoint, Polygon

from bimnsr.model.geometry import ORIGIN, Array, Axes, Point, as_point
from bimnsr.model.materials import Concrete
from bimnsr.model.sections import Section, bounds, outline

MemberKind = Literal["column", "beam", "tie_beam"]
Release = Literal["torsion", "my", "mz"]


@dataclass(frozen=True, slots=True)
class Modifiers:
    """Factors on a member's gross stiffness."""

    axial: float = 1.0
    torsion: float = 1.0
    iy: float = 1.0
    iz: float = 1.0


@dataclass(frozen=True)
class Member:
    """One column storey, or one beam from node to node. Members whose end points are equal are connected.

    A column runs upward; with no `rotation` its `b` lies along X. A beam runs towards +X (+Y if it is square to X),
    its local y is horizontal and its z points up. A floor beam's centre line is at the level, and its body hangs
    below: the offsets lead from each node to the centroid of the body, square to the member.

    `flush` gives the faces that stay in place when the section changes: −1, 0 (centred) or +1, along y and along z.
    Members of one `group` are sized together. `name` is the architect's. `drawn` is the section that it had before it
    was first resized.
    """

    id: str
    kind: MemberKind
    start: Point
    end: Point
    section: Section
    concrete: Concrete
    level: str = ""
    group: str = ""
    rotation: float = 0.0
    start_offset: Point = ORIGIN
    end_offset: Point = ORIGIN
    flush: tuple[int, int] = (0, 0)
    start_releases: tuple[Release, ...] = ()
    end_releases: tuple[Release, ...] = ()
    modifiers: Modifiers = Modifiers()
    name: str = ""
    source_id: str = ""
    proposed: bool = False
    locked: bool = False
    drawn: Section | None = field(default=None, compare=False)

    @cached_property
    def length(self) -> float:
        return math.dist(self.start, self.end)

    @cached_property
    def axes(self) -> Axes:
        """Local axes of the centre line, from the start node."""
        return self._axes_between(self.start, self.end)

    @cached_property
    def body_start(self) -> Point:
        return as_point(a + b for a, b in zip(self.start, self.start_offset, strict=True))

    @cached_property
    def body_end(self) -> Point:
        return as_point(a + b for a, b in zip(self.end, self.end_offset, strict=True))

    @cached_property
    def body_axes(self) -> Axes:
        """Local axes of the body, from the centroid of its first section."""
        return self._axes_between(self.body_start, self.body_end)

    @cached_property
    def body_corners(self) -> Array:
        """The outline of the first section and of the last, shape (2, corners, 3)."""
        ring = np.array(outline(self.section)) @ self.body_axes.basis[1:]
        return np.stack([ring + self.body_start, ring + self.body_end])

    @property
    def was_resized(self) -> bool:
        return self.drawn not in (None, self.section)

    def footprint(self, node: Point | None = None) -> Polygon:
        """The body in plan. For a column, its section at `node` (by default its foot)."""
        if self.kind == "column":
            return Polygon(self.body_corners[int(node == self.end), :, :2])
        hull = MultiPoint(self.body_corners.reshape(-1, 3)[:, :2]).convex_hull
        assert isinstance(hull, Polygon)
        return hull

    def resized(self, section: Section) -> "Member":
        """The member with another section, its flush faces where they were."""
        old, new = bounds(self.section), bounds(section)
        shift = np.zeros(3)
        for axis, side in enumerate(self.flush):
            if side:
                face = axis + 1 + side
                shift += (old[face] - new[face]) * self.body_axes.basis[axis + 1]
        return replace(
            self,
            section=section,
            drawn=self.drawn or self.section,
            start_offset=as_point(shift + self.start_offset),
            end_offset=as_point(shift + self.end_offset),
        )

    def _axes_between(self, start: Point, end: Point) -> Axes:
        if self.kind == "column":
            return Axes.along(start, end, (math.cos(self.rotation), math.sin(self.rotation), 0.0))
        return Axes.along(start, end, (start[1] - end[1], end[0] - start[0], 0.0))
