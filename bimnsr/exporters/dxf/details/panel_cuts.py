"""Cuts through retaining walls and tanks, with the bars that lie in them pulled out beside."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from bimnsr.exporters.drawing import layers, symbols
from bimnsr.exporters.drawing.bar_sketches import rounded_legs
from bimnsr.exporters.drawing.canvas import ABOVE, BELOW, Canvas, Pen
from bimnsr.exporters.drawing.figures import Figure, batches, beside, stacked
from bimnsr.exporters.drawing.numbers import centimetres, metres
from bimnsr.exporters.dxf.details.stretches import SCALES
from bimnsr.exporters.dxf.job import Detail, Job
from bimnsr.model.bars import Bar
from bimnsr.model.geometry import Array, Axes, Point2
from bimnsr.model.panels import Panel

CHORD_TURN = math.radians(22.5)
IN_PLANE = 1.0
CLOSE_SCALES = (20.0, 25.0, 40.0, *SCALES)
GAP = 7.0
LABEL_PLACES = (0.6, 0.8, 0.25)  # along a bar


@dataclass(frozen=True, eq=False)
class Cut:
    """Square to the axis `normal` of an element, at `place` along it. The paper takes the other two in order."""

    axes: Axes
    normal: int
    place: float

    @property
    def paper(self) -> list[int]:
        return [axis for axis in range(3) if axis != self.normal]

    def concrete(self, panels: Iterable[Panel]) -> BaseGeometry:
        met = (panel for panel in panels if panel.low[self.normal] <= self.place <= panel.high[self.normal])
        return shapely.union_all([self.box(panel) for panel in met], grid_size=0.1).simplify(0.1)

    def box(self, panel: Panel) -> shapely.Polygon:
        across, up = self.paper
        return shapely.box(panel.low[across], panel.low[up], panel.high[across], panel.high[up])

    def lying(self, bars: Iterable[Bar]) -> list[Bar]:
        """The sets that lie in planes like this one, and that are repeated through it or stand near it."""
        found = []
        for bar in bars:
            places = self.axes.to_local(np.vstack([bar.points, bar.points[0] + bar.shifts[-1]]))[:, self.normal]
            through = places.min() - bar.spacing <= self.place <= places.max() + bar.spacing
            if np.ptp(places[:-1]) < IN_PLANE and bar.count > 1 and np.ptp(places) > IN_PLANE and through:
                found.append(bar)
        return found

    def dots(self, bar: Bar) -> Array:
        """Where the bars of a set pass through it."""
        for start, end in pairwise(self.axes.to_local(bar.points)):
            if (
                min(start[self.normal], end[self.normal]) + IN_PLANE
                < self.place
                < max(start[self.normal], end[self.normal])
            ):
                return np.asarray((start + bar.shifts @ self.axes.basis.T)[:, self.paper])
        return np.empty((0, 2))

    def path(self, bar: Bar) -> Array:
        return self.axes.to_local(bar.path(CHORD_TURN))[:, self.paper]

    def corners(self, bar: Bar) -> Array:
        return self.axes.to_local(bar.points)[:, self.paper]


def scale_for(size: Point2, room: Point2) -> float:
    return next((s for s in CLOSE_SCALES if size[0] <= s * room[0] and size[1] <= s * room[1]), CLOSE_SCALES[-1])


def spaced(bar: Bar) -> str:
    """`#4 c/0.20 (B7)`."""
    return f"{bar.size.name}{f' c/{metres(bar.spacing)}' if bar.count > 1 else ''} ({bar.mark})"


def draw_bars(pen: Pen, cut: Cut, bars: Sequence[Bar], concrete: BaseGeometry) -> None:
    """Those that lie in the cut are named, on the side of the concrete that they are nearer to."""
    for index, bar in enumerate(cut.lying(bars)):
        pen.line(cut.path(bar), layers.BARS)
        start, end = max(pairwise(cut.corners(bar)), key=lambda leg: math.dist(*leg))
        name_beside(pen, spaced(bar), start + LABEL_PLACES[index % len(LABEL_PLACES)] * (end - start), concrete)
    for bar in bars:
        for x, y in cut.dots(bar).tolist():
            pen.circle((x, y), max(bar.size.diameter / 2, 0.3 * pen.mm), layers.BARS, filled=True)


def pulled(cut: Cut, bars: Sequence[Bar], every: Sequence[Bar], scale: float) -> Iterator[Figure]:
    """Each mark as it lies, with its legs and its count among `every` bar of the element."""
    for bar in {bar.mark: bar for bar in bars}.values():
        pen = Canvas(scale).pen
        pen.line(cut.path(bar), layers.BARS)
        corners = cut.corners(bar)
        for (start, end), leg in zip(pairwise(corners), rounded_legs(bar), strict=True):
            way, middle = end - start, (start + end) / 2
            outward = way[0] * (middle - corners.mean(axis=0))[1] >= way[1] * (middle - corners.mean(axis=0))[0]
            along = pen.turned(math.degrees(math.atan2(way[1], way[0])), tuple(middle))
            along.label(centimetres(leg), [((0.0, 0.0), ABOVE if outward else BELOW)])
        count = sum(each.count for each in every if each.mark == bar.mark)
        title = symbols.subcaption(bar.mark, f"{count} {bar.size.name}", f"L={centimetres(bar.length)}")
        yield stacked([pen.canvas.figure(), title], 1.5, 0.5)


def titled(pen: Pen, title: str) -> Figure:
    return stacked([pen.canvas.figure(), symbols.subcaption(title, f"Esc. 1:{pen.mm:g}")], 2.0, 0.5)


def on_sheets(
    job: Job, subject: str, mark: str, views: Sequence[Figure], heading: Figure, bars: Sequence[Bar]
) -> Iterator[Detail]:
    """The views in rows over their heading, in as many details as the sheet calls for."""
    rows = [beside(row, GAP) for row in batches(views, job.room[0], GAP)]
    for index, group in enumerate(batches(rows, job.room[1] - heading.height - GAP, GAP, upright=True)):
        yield Detail(subject, mark, stacked([*group, heading], GAP), () if index else tuple(bars))


def name_beside(pen: Pen, text: str, target: Array, concrete: BaseGeometry) -> None:
    nearest = shapely.get_coordinates(shapely.shortest_line(shapely.Point(target), concrete.boundary))[1]
    way = (nearest - target) / max(math.dist(nearest, target), 1e-9)
    spots = [(tuple(nearest + way * reach * pen.mm), tuple(way)) for reach in (3.0, 7.0, 11.0)]
    pen.label(text, spots, level=True, target=tuple(target))
