"""Sets of bars that lie along the axes of an element."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from bimnsr.design.panels.choosing import Choice
from bimnsr.design.shapes import repeated
from bimnsr.model.bars import Bar, BarRole
from bimnsr.model.geometry import Array, Axes, as_point
from bimnsr.nsr10 import development, hooks
from bimnsr.nsr10.tanks import COVER

LAP_STEP = 50.0


@dataclass(frozen=True, slots=True)
class Row:
    """`count` places along an axis, from `first`."""

    axis: int
    first: float
    count: int
    spacing: float

    @classmethod
    def between(cls, axis: int, low: float, high: float, spacing: float, bundle: float = 0.0) -> "Row":
        """As many as fit, centred, with room for a `bundle` of others after each."""
        room = max(high - low - bundle, 0.0)
        gaps = math.floor(room / spacing + 1e-9)
        return cls(axis, low + (room - gaps * spacing) / 2, gaps + 1, spacing)

    @classmethod
    def in_step(cls, axis: int, low: float, high: float, spacing: float, widest: float, bundle: float) -> "Row":
        """The places of a centred row at the `widest` spacing of its family, and any that fit between and beyond."""
        lead = cls.between(axis, low, high, widest, bundle).first
        first = lead - math.floor((lead - low) / spacing) * spacing
        return cls(axis, first, math.floor(max(high - bundle - first, 0.0) / spacing + 1e-9) + 1, spacing)

    def moved(self, by: float) -> "Row":
        return Row(self.axis, self.first + by, self.count, self.spacing)


@dataclass(frozen=True, slots=True, eq=False)
class Bender:
    """Makes the bars of one element. `stock` is the longest that is sold."""

    host: str
    axes: Axes
    fc: float
    fy: float
    stock: float

    def lap(self, choice: Choice, *, top: bool) -> float:
        db = choice.size.diameter
        cb = min(COVER + db / 2, choice.spacing / 2)
        return math.ceil(development.tension_lap(db, self.fy, self.fc, cb, top=top) / LAP_STEP) * LAP_STEP

    def sets(self, role: BarRole, choice: Choice, shape: ArrayLike, row: Row, slot: float = 0.0) -> list[Bar]:
        """A bar through the points of `shape` at each place of the row.

        One that is longer than the stock is cut, and every other piece lies a `slot` farther along the row.
        """
        points = np.array(shape, dtype=float)
        points[:, row.axis] = row.first
        step, radius = np.eye(3)[row.axis], hooks.bend_radius(choice.size.diameter)
        bars = []
        for index, piece in enumerate(self._cut(points, choice)):
            placed = self.axes.to_outer(piece + step * (slot or choice.size.diameter) * (index % 2)).round(6)
            bar = Bar(self.host, role, choice.size, self.fy, tuple(map(as_point, placed)), (radius,) * (len(piece) - 2))
            bars.append(repeated(bar, row.count, row.spacing * step @ self.axes.basis))
        return bars

    def _cut(self, points: Array, choice: Choice) -> Iterator[Array]:
        """Whole stock lengths from one end, so that the laps keep away from the middle and from the supports."""
        lengths, lap = np.linalg.norm(np.diff(points, axis=0), axis=1), self.lap(choice, top=True)
        longest = self.stock - len(points) * choice.size.diameter
        main = int(lengths.argmax())
        if lengths.sum() <= longest:
            yield points
            return
        along = (points[main + 1] - points[main]) / lengths[main]
        reach = math.floor(min(longest - lengths[:main].sum(), 0.8 * lengths[main]) / LAP_STEP) * LAP_STEP
        yield np.vstack([points[: main + 1], points[main] + reach * along])
        yield from self._cut(np.vstack([points[main] + (reach - lap) * along, points[main + 1 :]]), choice)


def thickest(choices: Sequence[Choice]) -> float:
    return max(choice.size.diameter for choice in choices)
