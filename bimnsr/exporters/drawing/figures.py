"""Finished drawings, and their arrangement beside and above each other."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from bimnsr.exporters.drawing.shapes import Box, Plain, Shape, box_of, extreme_points, plain_shapes, shifted
from bimnsr.model.geometry import Point2

PADDING = 0.5  # keeps the width of a line inside its figure


@dataclass(frozen=True, slots=True)
class View:
    """What is drawn at one `scale`, 50 for 1:50, or at none. Each of its `pieces` is an origin and its shapes."""

    scale: float | None
    box: Box
    pieces: tuple[tuple[Point2, tuple[Shape, ...]], ...]

    def moved(self, by: Point2) -> "View":
        box = (*shifted(self.box[:2], by), *shifted(self.box[2:], by))
        return View(self.scale, box, tuple((shifted(origin, by), shapes) for origin, shapes in self.pieces))


@dataclass(frozen=True, slots=True)
class Figure:
    """Views that do not overlap, between (0, 0) and (`width`, `height`)."""

    width: float
    height: float
    views: tuple[View, ...]

    @classmethod
    def of(cls, shapes: Sequence[Shape], scale: float | None = None) -> "Figure":
        x0, y0, x1, y1 = box_of([point for shape in shapes for point in extreme_points(shape)] or [(0.0, 0.0)])
        width, height = x1 - x0 + 2 * PADDING, y1 - y0 + 2 * PADDING
        piece = ((PADDING - x0, PADDING - y0), tuple(shapes))
        return cls(width, height, (View(scale, (0.0, 0.0, width, height), (piece,)),))

    def fits(self, room: Point2) -> bool:
        return self.width <= room[0] and self.height <= room[1]

    def plain(self) -> Iterator[tuple[Point2, Plain]]:
        """Every line, circle, fill and text, with the origin from which it is placed."""
        for view in self.views:
            for origin, shapes in view.pieces:
                for shape in shapes:
                    yield from ((shifted(origin, at), part) for at, part in plain_shapes(shape))


def beside(figures: Sequence[Figure], gap: float = 8.0, align: float = 0.0) -> Figure:
    """From left to right. `align` is 0 for their feet, 0.5 for their middles and 1 for their heads."""
    height, x, places = max(figure.height for figure in figures), 0.0, []
    for figure in figures:
        places.append((x, align * (height - figure.height)))
        x += figure.width + gap
    return _joined(x - gap, height, figures, places)


def stacked(figures: Sequence[Figure], gap: float = 4.0, align: float = 0.0) -> Figure:
    """From the top down. `align` is 0 for their left sides, 0.5 for their middles and 1 for their right sides."""
    width = max(figure.width for figure in figures)
    height = y = sum(figure.height + gap for figure in figures) - gap
    places = []
    for figure in figures:
        places.append((align * (width - figure.width), y - figure.height))
        y -= figure.height + gap
    return _joined(width, height, figures, places)


def batches(figures: Iterable[Figure], limit: float, gap: float, *, upright: bool = False) -> list[list[Figure]]:
    """The figures in order, as many to a row (or to an `upright` column) as fit in the limit."""
    groups: list[list[Figure]] = []
    used = 0.0
    for figure in figures:
        size = figure.height if upright else figure.width
        if not groups or used + size > limit:
            groups.append([])
            used = 0.0
        groups[-1].append(figure)
        used += size + gap
    return groups


def flowed(figures: Iterable[Figure], width: float, gap: float = 6.0) -> Figure:
    return stacked([beside(row, gap) for row in batches(figures, width, gap)], gap)


def _joined(width: float, height: float, figures: Sequence[Figure], places: Sequence[Point2]) -> Figure:
    views = [view.moved(place) for figure, place in zip(figures, places, strict=True) for view in figure.views]
    scales = {view.scale for view in views} - {None}
    if len(scales) <= 1:
        pieces = tuple(piece for view in views for piece in view.pieces)
        views = [View(next(iter(scales), None), (0.0, 0.0, width, height), pieces)]
    return Figure(width, height, tuple(views))
