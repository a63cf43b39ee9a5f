"""Equal longitudinal bars side by side, while their ends are still being settled."""

from dataclasses import dataclass, field
from itertools import groupby

import numpy as np

from bimnsr.design.beams.reinforcing import segments
from bimnsr.design.beams.reinforcing.berths import needed_length
from bimnsr.design.beams.reinforcing.groups import Group
from bimnsr.design.beams.reinforcing.hook_forms import Hook
from bimnsr.design.beams.reinforcing.runs import Stop
from bimnsr.design.beams.shape import INWARD, TOP
from bimnsr.design.shapes import repeated
from bimnsr.model.bars import Bar, BarRole
from bimnsr.model.geometry import Array, as_point
from bimnsr.model.materials import BarSize
from bimnsr.nsr10.hooks import bend_radius


@dataclass(eq=False)
class Piece:
    """`ends` holds each bar's start and each bar's end. A hook is yet to be found at each of `stops`.

    `both_ends` is set where it had two of those.
    """

    face: int | None
    size: BarSize
    ys: tuple[float, ...]
    z: float
    ends: list[list[Hook]]
    stops: list[Stop | None] = field(default_factory=lambda: [None, None])
    inner: bool = False
    both_ends: bool = False

    @classmethod
    def between(
        cls, face: int | None, size: BarSize, ys: tuple[float, ...], z: float, x: tuple[float, float]
    ) -> "Piece":
        return cls(face, size, ys, z, [[Hook(end, 0)] * len(ys) for end in x])

    def unrolled(self, side: int) -> list[float]:
        return [hook.x + (2 * side - 1) * hook.added_length(self.size) for hook in self.ends[side]]

    def stop_at(self, side: int, xs: list[float]) -> None:
        self.ends[side] = [Hook(x, 0) for x in xs]

    def overlaps(self, start: float, end: float) -> bool:
        return self.ends[0][0].x < end and self.ends[1][0].x > start

    def least_reach(self, group: Group, side: int) -> float:
        """How far into its support the straight run must go, for a hook that is yet to be found."""
        if (stop := self.stops[side]) is None:
            return 0.0
        return float(needed_length(group, stop, np.array(self.ys), self.size.diameter).min()) - self.size.diameter

    def steel(self, held_back: Stop | None = None, reach: float = 0.0) -> Array:
        """Bars that are yet to be hooked where `held_back` is go no farther than `reach` beyond its face."""
        paths, inward = [], INWARD[self.face or 0]
        for y, *ends in zip(self.ys, *self.ends, strict=True):
            for side, stop in enumerate(self.stops):
                if stop and held_back and stop.outward == held_back.outward and abs(stop.face - held_back.face) < 1:
                    ends[side] = Hook(stop.face + stop.outward * (reach - 2 * self.size.diameter), 0)
            first, last = (ends[side].path(self.size, 2 * side - 1, inward, y, self.z) for side in (0, 1))
            paths.append(segments.along(np.vstack([first[::-1], last]), self.size.diameter / 2))
        return segments.joined(paths)

    def bars(self, group: Group) -> list[Bar]:
        """A bar's host is the index of its web."""
        role: BarRole = "skin" if self.face is None else "top" if self.face == TOP else "bottom"
        bars, inward = [], INWARD[self.face or 0]
        for ends, lanes in groupby(zip(self.ys, *self.ends, strict=True), key=lambda lane: lane[1:]):
            ys = [lane[0] for lane in lanes]
            host = str(group.shape.web_index((self.ends[0][0].x + self.ends[1][0].x) / 2))
            for row in [ys] if len(ys) < 3 or np.ptp(np.diff(ys)) < 1e-6 else [[y] for y in ys]:
                first, last = (ends[side].corners(self.size, 2 * side - 1, inward, row[0], self.z) for side in (0, 1))
                points = tuple(map(as_point, [*first[::-1].tolist(), *last.tolist()]))
                bar = Bar(
                    host, role, self.size, group.fy, points, (bend_radius(self.size.diameter),) * (len(points) - 2)
                )
                bars.append(repeated(bar, len(row), (0.0, (row[-1] - row[0]) / max(len(row) - 1, 1), 0.0)))
        return bars
