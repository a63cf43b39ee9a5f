"""The weight of what is not in the frame, put on the members that are nearest to it."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely import Polygon

from bimnsr.importers.framing.ground import Ground
from bimnsr.importers.framing.notes import Notes
from bimnsr.importers.framing.pieces import Piece
from bimnsr.importers.framing.tolerances import FLOOR_STEP, LEAST_STOREY, LONGEST_OVERHANG
from bimnsr.importers.parts import Material, Stick
from bimnsr.model.building import Building
from bimnsr.model.geometry import Array, Point, as_point
from bimnsr.model.loads import GravityCase, LineLoad, PointLoad
from bimnsr.model.materials import CONCRETE_WEIGHT
from bimnsr.model.sections import area

STATION = 500.0
MOST_SAMPLES = 2500
# Over the section's bounding shape, where the file gives no weight. Steel fills a tenth of its outline.
UNIT_WEIGHTS: dict[Material, float] = {"steel": 7.8e-6, "timber": 8e-6, "masonry": 18.5e-6}
_Run = tuple[Point, Point]


@dataclass(frozen=True)
class Carriers:
    building: Building
    ground: Ground

    @cached_property
    def _stations(self) -> tuple[Array, list[_Run | None]]:
        """The heads of the columns, and points along the beams and the structural walls, each with its floor line."""
        points, owners = [], list[_Run | None]()
        runs: list[tuple[str, Point, Point]] = [
            (member.kind, member.start, member.end) for member in self.building.members
        ]
        runs += [("wall", (*w.start, w.top), (*w.end, w.top)) for w in self.building.walls if w.structural]
        for kind, start, end in runs:
            count = 1 if kind == "column" else math.ceil(math.dist(start, end) / STATION) + 1
            points.append(np.linspace(end, start, count))
            owners += [(start, end) if kind in ("beam", "wall") else None] * count
        return np.vstack(points), owners

    @cached_property
    def _tree(self) -> KDTree:
        return KDTree(self._stations[0])

    def sticks(self, sticks: list[Stick], notes: Notes) -> Iterable[PointLoad]:
        """Steel, timber, precast and slender parts."""
        for stick in sticks:
            weight = stick.weight
            if weight is None and stick.section:
                volume = area(stick.section) * math.dist(stick.start, stick.end)
                weight = volume * UNIT_WEIGHTS.get(stick.material, CONCRETE_WEIGHT)
            message_id = "framing.too_slender" if stick.material == "concrete" else "framing.not_concrete"
            notes.add("warning", message_id, stick.start, [stick.source_id])
            if weight is None:
                notes.add("error", "framing.no_weight", stick.start, [stick.source_id])
            else:
                yield from self._at_ends(stick, stick.start, stick.end, weight, notes)

    def pieces(self, pieces: list[Piece], notes: Notes) -> Iterable[PointLoad]:
        for piece in pieces:
            yield from self._at_ends(piece.stick, piece.start, piece.end, piece.weight, notes)

    def spread(
        self, shape: Polygon, z: float, pressures: dict[GravityCase, float], name: str, source_id: str
    ) -> list[LineLoad]:
        """A surface's load, each part of it on the beam or wall that is nearest in plan among those just under it."""
        points, owners = self._stations
        under = np.array([owner is not None for owner in owners]) & (points[:, 2] <= z + FLOOR_STEP)
        under &= shapely.intersects_xy(shape.buffer(LONGEST_OVERHANG), points[:, 0], points[:, 1])
        if not under.any():
            return []
        indices, samples = np.flatnonzero(under), _samples(shape)
        _, nearest = KDTree(points[indices]).query(np.column_stack([samples, np.full(len(samples), z)]))
        counts = Counter(owners[index] for index in np.sort(indices[nearest]).tolist())
        return [
            LineLoad(
                case, run[0], run[1], pressure * shape.area * count / len(samples) / math.dist(*run), name, source_id
            )
            for run, count in counts.items()
            if run
            for case, pressure in pressures.items()
        ]

    def _at_ends(self, stick: Stick, start: Point, end: Point, weight: float, notes: Notes) -> Iterable[PointLoad]:
        upright = abs(end[2] - start[2]) > math.dist(start[:2], end[:2])
        ends = [min(start, end, key=lambda point: point[2])] if upright else [start, end]
        for point in ends:
            if self.ground.height_of(point) < LEAST_STOREY:
                continue
            distance, index = self._tree.query(point)
            if distance > 2 * LONGEST_OVERHANG:
                notes.add("warning", "framing.not_carried", point, [stick.source_id])
            elif weight > 0:
                yield PointLoad(
                    "D", as_point(self._stations[0][index]), weight / len(ends), stick.name, stick.source_id
                )


def _samples(shape: Polygon) -> Array:
    x0, y0, x1, y1 = shape.bounds
    step = max(STATION / 2, math.sqrt((x1 - x0) * (y1 - y0) / MOST_SAMPLES))
    x, y = (
        grid.ravel() for grid in np.meshgrid(np.arange(x0, x1, step) + step / 2, np.arange(y0, y1, step) + step / 2)
    )
    inside = shapely.contains_xy(shape, x, y)
    return np.column_stack([x, y])[inside] if inside.any() else shapely.get_coordinates(shape.representative_point())
