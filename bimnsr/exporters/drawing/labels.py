"""Texts that go to the first free one of the places proposed for them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count

from bimnsr.exporters.drawing.crowding import BLOCKED, Crowding
from bimnsr.exporters.drawing.fonts import text_width
from bimnsr.exporters.drawing.shapes import ACCENT, DESCENT, LINE_PITCH, Text, placed, rectangle, shifted
from bimnsr.model.geometry import Point2, Ring

GAP = 0.9  # from a spot to the letters
SIDE_MARGIN = 0.5
SEARCH_STEP = 2.5
FUSSY_RINGS = 3  # of the search, in which a place must be clear of lines too


@dataclass(frozen=True, slots=True)
class Spot:
    """A label lies on the `side` of the point `at`: (0, 1) is above it, (1, 0) to its right and (0, 0) upon it."""

    at: Point2
    side: Point2 = (0.0, 0.0)


@dataclass(frozen=True, slots=True)
class Label:
    """Lines of one `style` on paper. A leader joins them to the `target`, if there is one, wherever they go."""

    lines: tuple[str, ...]
    style: Text
    spots: tuple[Spot, ...]
    target: Point2 | None = None

    def settle(self, crowding: Crowding) -> tuple[tuple[Text, ...], Ring]:
        """The texts in their place, and the leader that they need, which may be empty."""
        width = max(text_width(line, self.style.height, self.style.bold) for line in self.lines)
        best, least, target = self.spots[0], BLOCKED, self.target
        for spot in self.spots:
            if (cost := crowding.cost(self._frame(spot, width))) < least:
                best, least = spot, cost
            if not least:
                break
        if least == BLOCKED:
            target = target or best.at
            best = next(spot for spot, limit in _around(best) if crowding.cost(self._frame(spot, width)) < limit)
        frame = self._frame(best, width)
        crowding.occupy(frame)
        return self._texts(best, width), _leader(frame, target) if target else ()

    @property
    def _tall(self) -> float:
        return self.style.height * (1 + LINE_PITCH * (len(self.lines) - 1))

    def _centre(self, spot: Spot, width: float) -> tuple[Point2, int]:
        """The middle of the letters, and on which side of the spot it lies along the text."""
        along, across = (round(value * 1.2) for value in placed((spot.side,), (0.0, 0.0), -self.style.angle)[0])
        along, across = max(min(along, 1), -1), max(min(across, 1), -1)
        offset = (along * (width / 2 + GAP), across * (self._tall / 2 + GAP))
        return placed((offset,), spot.at, self.style.angle)[0], along

    def _frame(self, spot: Spot, width: float) -> Ring:
        x, y, height = width / 2 + SIDE_MARGIN, self._tall / 2, self.style.height
        corners = rectangle(-x, -y - DESCENT * height - 0.02, x, y + ACCENT * height + 0.02)
        return placed(corners, self._centre(spot, width)[0], self.style.angle)

    def _texts(self, spot: Spot, width: float) -> tuple[Text, ...]:
        (centre, along), height = self._centre(spot, width), self.style.height
        starts = [(-along * width / 2, self._tall / 2 - height * (1 + LINE_PITCH * i)) for i in range(len(self.lines))]
        return tuple(
            replace(self.style, value=line, at=at, anchor=(1 - along) / 2)
            for line, at in zip(self.lines, placed(tuple(starts), centre, self.style.angle), strict=True)
        )


def _around(spot: Spot) -> Iterator[tuple[Spot, float]]:
    """Places ever farther away, the spot's own side first, each with the cost that it must stay under."""
    ahead = math.atan2(spot.side[1], spot.side[0]) if any(spot.side) else math.pi / 2

    def ring(number: int, limit: float) -> Iterator[tuple[Spot, float]]:
        for eighths in (0, 1, -1, 2, -2, 3, -3, 4):
            way = (math.cos(ahead + eighths * math.pi / 4), math.sin(ahead + eighths * math.pi / 4))
            yield Spot(shifted(spot.at, way, number * SEARCH_STEP), way), limit

    for number in range(1, FUSSY_RINGS + 1):
        yield from ring(number, 1.0)
    for number in count(1):
        yield from ring(number, BLOCKED)


def _leader(frame: Ring, target: Point2) -> Ring:
    middles = [((a[0] + b[0]) / 2, (a[1] + b[1]) / 2) for a, b in zip(frame, (*frame[1:], frame[0]), strict=True)]
    return target, min(middles, key=lambda middle: math.dist(middle, target))
