"""Concrete as outlines in plan between two elevations, to find what a new solid would run into."""

from collections.abc import Iterable, Sequence

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from bimnsr.model.prisms import Prism

TOUCH = 1.0


class Obstacles:
    """A sloping or inclined body counts as all that it covers in plan, over all its height."""

    def __init__(self, prisms: Sequence[Prism]) -> None:
        self.elements = np.array([prism.element for prism in prisms], dtype=str)
        self.kinds = np.array([prism.kind for prism in prisms], dtype=str)
        self.plans = np.array([_plan(prism) for prism in prisms], dtype=object)
        self._heights = np.array([_heights(prism) for prism in prisms]).reshape(-1, 2)

    def between(self, low: float, high: float) -> NDArray[np.bool_]:
        return (self._heights[:, 0] < high - TOUCH) & (self._heights[:, 1] > low + TOUCH)

    def met_by(self, solids: Iterable[Prism]) -> list[str]:
        """The elements, other than their own, that the solids do more than touch."""
        met: list[str] = []
        for solid in solids:
            near = self.between(*_heights(solid)) & (self.elements != solid.element)
            met += self.elements[near][shapely.intersects(self.plans[near], _plan(solid).buffer(-TOUCH))].tolist()
        return list(dict.fromkeys(met))


def _heights(prism: Prism) -> tuple[float, float]:
    return float(prism.corners[..., 2].min()), float(prism.corners[..., 2].max())


def _plan(prism: Prism) -> BaseGeometry:
    if prism.section.holes or (prism.axes.basis[0, 2] == 1 and not prism.axes.origin.any()):
        return prism.section.polygon
    return shapely.MultiPoint(prism.corners.reshape(-1, 3)[:, :2]).convex_hull
