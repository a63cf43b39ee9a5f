"""The solid of which every body is made."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np
import shapely

from bimnsr.model.geometry import Array, Axes, Outline

# By the cover that it gives its bars: a "wet" body touches soil or water, and "masonry" has rules of its own.
BodyKind = Literal[
    "column", "pedestal", "beam", "tie_beam", "footing", "slab", "joist", "stair", "wall", "wet", "masonry"
]


END_TO_END = 0.02  # mm


@dataclass(frozen=True, eq=False)
class Prism:
    """A `section` in local (y, z), swept along local x from `start` to `end`. A round one also has its `radius`."""

    element: str
    kind: BodyKind
    axes: Axes
    section: Outline
    start: float
    end: float
    radius: float | None = None

    @classmethod
    def upright(
        cls, element: str, kind: BodyKind, plan: Outline, bottom: float, top: float, radius: float | None = None
    ) -> "Prism":
        axes = Axes(np.zeros(3), np.array([[0.0, 0.0, 1.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]]))
        return cls(element, kind, axes, plan, bottom, top, radius)

    @cached_property
    def corners(self) -> Array:
        """The outer ring of the first section and of the last, shape (2, corners, 3)."""
        ring = np.array(self.section.outer)
        return np.stack([self.axes.to_outer(np.insert(ring, 0, x, axis=1)) for x in (self.start, self.end)])

    @property
    def convex(self) -> bool:
        return self._sides is not None

    def depths(self, points: Array) -> tuple[Array, Array, Array]:
        """How far inside the points lie from the sides, from the start and from the end. Negative is outside."""
        local = self.axes.to_local(points)
        x, plane = local[:, 0], local[:, 1:]
        if self.radius:
            sides = self.radius - np.linalg.norm(plane - np.mean(self.section.outer, axis=0), axis=1)
        elif self._sides is not None:
            normals, offsets = self._sides
            sides = (normals @ plane.T - offsets[:, None]).min(axis=0)
        else:
            polygon = self.section.polygon
            inside = shapely.contains_xy(polygon, plane[:, 0], plane[:, 1])
            sides = shapely.distance(polygon.boundary, shapely.points(plane)) * np.where(inside, 1, -1)
        return sides, x - self.start, self.end - x

    @cached_property
    def _sides(self) -> tuple[Array, Array] | None:
        """Inward normals and offsets of the sides of a convex section."""
        ring = np.array(self.section.outer)
        edges = np.roll(ring, -1, axis=0) - ring
        sizes = np.hypot(*edges.T)
        ring, normals = ring[sizes > 0], (edges[sizes > 0] / sizes[sizes > 0, None])[:, ::-1] * (-1, 1)
        offsets = (normals * ring).sum(axis=1)
        for sign in (1, -1):
            if not self.section.holes and (sign * (ring @ normals.T - offsets)).min() > -1e-6:
                return sign * normals, sign * offsets
        return None


def in_runs(prisms: Sequence[Prism]) -> dict[Prism, Prism]:
    """For each prism, the one that it makes with those of its kind and section that go straight on from it."""
    lines: dict[Hashable, list[tuple[float, float, Prism]]] = {}
    for prism in prisms:
        basis = prism.axes.basis
        along, *across = (basis @ prism.axes.origin).round(2).tolist()
        key = (prism.kind, prism.section, (basis.round(9) + 0.0).tobytes(), *across)
        lines.setdefault(key, []).append((along + prism.start, along + prism.end, prism))
    runs = {prism: prism for prism in prisms}
    for line in lines.values():
        joined: list[tuple[float, float, list[Prism]]] = []
        for start, end, prism in sorted(line, key=lambda piece: piece[0]):
            if joined and start <= joined[-1][1] + END_TO_END:
                joined[-1] = (joined[-1][0], max(end, joined[-1][1]), [*joined[-1][2], prism])
            else:
                joined.append((start, end, [prism]))
        for start, end, pieces in (run for run in joined if len(run[2]) > 1):
            runs |= dict.fromkeys(pieces, replace(pieces[0], end=pieces[0].start + end - start))
    return runs
