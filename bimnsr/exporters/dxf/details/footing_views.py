"""A footing in plan, once for each mat of bars, and in a section each way."""

import math
from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from bimnsr.exporters.drawing import layers, symbols
from bimnsr.exporters.drawing.bar_sketches import is_transverse
from bimnsr.exporters.drawing.canvas import RIGHT, Canvas, Pen
from bimnsr.exporters.drawing.figures import Figure, stacked
from bimnsr.exporters.dxf.details.mats import draw_mat
from bimnsr.exporters.dxf.details.pulled_bars import Rows, add_dimensions, pulled_out
from bimnsr.exporters.dxf.details.seen_bars import Seen, seen
from bimnsr.exporters.dxf.job import Job
from bimnsr.model.foundations import Footing
from bimnsr.model.geometry import Axes
from bimnsr.model.walls import on_ground

EVERYWHERE = (-math.inf, math.inf)
MOST_PULLED = 10
SPACED_LAP = 150.0  # C.12.14.2.3
BLINDING = 50.0
STUB = 16.0  # on paper


class FootingViews:
    def __init__(self, job: Job, footing: Footing, rotation: float, scale: float) -> None:
        self._job, self._footing, self._scale = job, footing, scale
        inside = (node[:2] for node in footing.carries if shapely.intersects_xy(footing.outline.polygon, *node[:2]))
        x, y = next(inside, footing.outline.polygon.point_on_surface().coords[0])
        self._ways = [_level_axes(x, y, rotation), _level_axes(x, y, rotation + math.pi / 2)]
        self._bars = job.bars_in([footing.id])
        at_nodes = (member for node in footing.carries for member in job.building.at_node.get(node, ()))
        self._columns = [member for member in at_nodes if member.kind == "column"]
        lines = ((wall, wall.line) for wall in on_ground(job.building.walls))
        bands = (line.buffer(wall.thickness / 2, cap_style="flat") for wall, line in lines)
        self._walls = shapely.union_all([band for band in bands if band.intersects(footing.outline.polygon)])

    def figures(self) -> list[Figure]:
        top = [bar for bar in self._bars if bar.role == "top"]
        mats = [("PLANTA" + (", PARRILLA INFERIOR" if top else ""), [bar for bar in self._bars if bar.role != "top"])]
        mats += [("PLANTA, PARRILLA SUPERIOR", top)] if top else []
        views = [(self._plan(seen(bars, self._ways[0])), title) for title, bars in mats]
        views += [(self._section(axes), f"CORTE {name}") for axes, name in zip(self._ways, "AB", strict=True)]
        return [stacked([figure, symbols.subcaption(title)], 2.0, 0.5) for figure, title in views]

    def _shape(self, axes: Axes) -> BaseGeometry:
        return _seen_from(axes, self._footing.outline.polygon)

    def _plan(self, sets: Sequence[Seen]) -> Figure:
        pen, mm, axes = Canvas(self._scale).pen, self._scale, self._ways[0]
        shape = self._shape(axes)
        left, low, right, high = shapely.bounds(shape).tolist()
        pen.outline(shape, layers.FOOTINGS)
        xs, ys = shapely.get_coordinates(shape).T.tolist()
        if not (walls := _seen_from(axes, self._walls)).is_empty:
            pen.outline(walls, layers.COLUMNS)
            xs, ys = [*xs, *walls.bounds[0::2]], [*ys, *walls.bounds[1::2]]
        for column in self._columns:
            ring = axes.to_local(column.body_corners[0])[:, :2]
            pen.fill(shapely.Polygon(ring), layers.CUT_FILL)
            pen.line(ring, layers.COLUMNS, closed=True)
            xs, ys = [*xs, ring[:, 0].min(), ring[:, 0].max()], [*ys, ring[:, 1].min(), ring[:, 1].max()]
        for pile in self._footing.piles:
            x, y, _ = axes.to_local((*pile.at, 0.0)).tolist()
            pen.circle((x, y), pile.diameter / 2, layers.HIDDEN)
            xs, ys = [*xs, x], [*ys, y]
        symbols.cut_mark(pen.turned(90), "A", 0.0, -right, -left + 13 * mm)
        symbols.cut_mark(pen, "B", 0.0, low, high + 13 * mm)
        pen.chain(xs, high + 4 * mm, high + mm)
        pen.upright_chain(ys, left - 4 * mm, left - mm)
        pen.dimension(left, right, high + 10 * mm, high + 4 * mm)
        pen.upright_chain((low, high), left - 10 * mm, left - 4 * mm)
        draw_mat(pen, sets)
        return pen.canvas.figure()

    def _section(self, axes: Axes) -> Figure:
        pen, mm, footing = Canvas(self._scale).pen, self._scale, self._footing
        spans = _cut(self._shape(axes)) or [(-1.0, 1.0)]
        left, right = min(start for start, _ in spans), max(end for _, end in spans)
        head = footing.top + STUB * mm
        stubs = self._stubs(axes)
        body = [shapely.box(start, footing.bottom, end, footing.top) for start, end in spans]
        body += [shapely.box(start, footing.top, end, head + 1) for start, end in stubs]
        piles = [(axes.to_local((*pile.at, 0.0))[0], pile.diameter / 2) for pile in footing.piles]
        foot = footing.bottom - (8 * mm if piles else BLINDING)
        for x, half in sorted({(round(x), half) for x, half in piles}):
            pen.line(
                [(x - half, foot), (x - half, footing.bottom), (x + half, footing.bottom), (x + half, foot)],
                layers.SLABS,
            )
            symbols.break_line(pen, x - half, x + half, foot)
        for start, end in () if piles else spans:
            pen.fill(shapely.box(start, foot, end, footing.bottom), layers.LIGHT_FILL)
            pen.line([(start, footing.bottom), (start, foot), (end, foot), (end, footing.bottom)], layers.GROUND)
        below_head = pen.within((-1e9, -1e9, 1e9, head))
        below_head.outline(shapely.union_all(body, grid_size=0.1), layers.FOOTINGS)
        for start, end in stubs:
            symbols.break_line(pen, start, end, head)
        self._draw_starters(below_head, axes)
        along = self._draw_cut_bars(pen, axes)
        pen.upright_chain((footing.bottom, footing.top), right + 5 * mm, right + mm)
        for z in (footing.top, footing.bottom):
            symbols.level_mark(pen, (left - 4 * mm, z), z)
        if (
            len(pulled := pulled_out(along, True, lambda each: "superior" if each.bar.role == "top" else ""))
            <= MOST_PULLED
        ):
            tiers = [[bar for bar in pulled if (bar.sets[0].bar.role == "top") == top] for top in (True, False)]
            for tier in tiers:
                add_dimensions(tier, lambda _, __: None, SPACED_LAP)
            Rows(tiers, mm, (-1e9, 1e9), EVERYWHERE).draw(pen, foot - 3 * mm)
        return pen.canvas.figure()

    def _stubs(self, axes: Axes) -> list[tuple[float, float]]:
        rings = [axes.to_local(column.body_corners[0]) for column in self._columns]
        columns = [(ring[:, 0].min(), ring[:, 0].max()) for ring in rings if ring[:, 1].min() <= 0 <= ring[:, 1].max()]
        return [*columns, *_cut(_seen_from(axes, self._walls))]

    def _draw_starters(self, pen: Pen, axes: Axes) -> None:
        """Where they go. Their marks are in the elevations of the columns, which differ among footings of one type."""
        for column in self._columns:
            ring = axes.to_local(column.body_corners[0])
            if not ring[:, 1].min() <= 0 <= ring[:, 1].max():
                continue
            starters = [bar for bar in self._job.bars_in([column.id]) if not is_transverse(bar)]
            paths = [each.path[:, [0, 2]] + shift[[0, 2]] for each in seen(starters, axes) for shift in each.shifts]
            if paths := [path for path in paths if path[:, 1].min() < self._footing.top]:
                for choose in (min, max):
                    pen.line(
                        choose(
                            paths, key=lambda path: round(path[path[:, 1].argmax(), 0] / 30) * 1e4 + path[:, 0].mean()
                        ),
                        layers.HIDDEN,
                    )
        if stubs := self._stubs(axes):
            at = (stubs[0][1], self._footing.top + STUB * pen.mm / 2)
            spots = [((at[0] + 2 * pen.mm, at[1]), RIGHT)]
            where = "ver columna" if self._walls.is_empty else "ver muro y columna" if self._columns else "ver muro"
            pen.label(["Arranques:", where], spots, target=(at[0] - 60, at[1]), layer=layers.LEADERS)

    def _draw_cut_bars(self, pen: Pen, axes: Axes) -> list[Seen]:
        """Gives the sets that run along the section."""
        along = []
        across = Axes(axes.origin, axes.basis[[1, 0, 2]])
        for each, crossing in zip(seen(self._bars, axes), seen(self._bars, across), strict=True):
            if np.ptp(each.corners[:, 0]) > np.ptp(each.corners[:, 1]):
                along.append(each)
                if np.abs(each.main_leg[1] + each.shifts[:, 1]).min() <= max(each.bar.spacing, 300.0):
                    pen.line(each.path[:, [0, 2]], layers.BARS)
            else:
                for x, z in crossing.cut(0.0).tolist():
                    pen.circle((x, z), max(each.bar.size.diameter / 2, 0.3 * pen.mm), layers.BARS, filled=True)
        return along


def _seen_from(axes: Axes, shape: BaseGeometry) -> BaseGeometry:
    return shapely.transform(shape, lambda xy: (xy - axes.origin[:2]) @ axes.basis[:2, :2].T)


def _cut(shape: BaseGeometry) -> list[tuple[float, float]]:
    """Where the x axis runs inside a shape."""
    strips = shapely.get_parts(shapely.clip_by_rect(shape, -1e9, -0.1, 1e9, 0.1))
    return [(part.bounds[0], part.bounds[2]) for part in strips if not part.is_empty]


def _level_axes(x: float, y: float, rotation: float) -> Axes:
    cos, sin = math.cos(rotation), math.sin(rotation)
    return Axes(np.array([x, y, 0.0]), np.array([[cos, sin, 0.0], [-sin, cos, 0.0], [0.0, 0.0, 1.0]]))
