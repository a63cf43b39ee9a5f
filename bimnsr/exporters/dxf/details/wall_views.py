"""A concrete wall seen from its face and cut in plan, with its bars."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from bimnsr.exporters.drawing import layers
from bimnsr.exporters.drawing.bar_sketches import is_transverse, layer_of, rounded_legs
from bimnsr.exporters.drawing.canvas import ABOVE, BELOW, LEFT, RIGHT, Pen
from bimnsr.exporters.drawing.numbers import centimetres, metres
from bimnsr.exporters.drawing.shapes import Box
from bimnsr.exporters.drawing.symbols import level_mark
from bimnsr.exporters.dxf.details.seen_bars import CHORD_TURN
from bimnsr.exporters.dxf.wording import bar_label
from bimnsr.model.bars import Bar
from bimnsr.model.geometry import Array
from bimnsr.model.meshes import WeldedMesh
from bimnsr.model.wall_shapes import CastWall

UPRIGHT_ROLES = ("vertical", "starter", "anchor")
UNDER_LINTEL = 150.0
PULLED_PITCH = 9.0  # on paper
LEVEL_RANGE = 250.0  # of a cut, within which a level bar is shown in it


@dataclass(frozen=True, eq=False)
class WallBar:
    """A set as a wall's own: x along it from its start, y to its left and z the elevation."""

    bar: Bar
    corners: Array
    path: Array
    shifts: Array

    @cached_property
    def is_level(self) -> bool:
        return bool(np.ptp(self.corners[:, 2]) < 1.0)

    @cached_property
    def stands(self) -> bool:
        return self.bar.role in UPRIGHT_ROLES and not self.is_level

    def crossings(self, axis: int, at: float) -> Array:
        """Where its bars pass through a plane square to an axis."""
        found = [np.empty((0, 3))]
        for start, end in pairwise(self.corners):
            if abs(rise := end[axis] - start[axis]) > 0.7 * np.linalg.norm(end - start):
                shares = (at - start[axis] - self.shifts[:, axis]) / rise
                found.append((start + self.shifts + shares[:, None] * (end - start))[(shares >= 0) & (shares < 1)])
        return np.vstack(found)


@dataclass(frozen=True, eq=False)
class WallView:
    """`near` are the bars of all that it meets, and `plans` the concrete that a level cut through it shows."""

    cast: CastWall
    own: Sequence[Bar]
    near: Sequence[Bar]
    meshes: Sequence[WeldedMesh]
    plans: Sequence[shapely.Polygon]

    @cached_property
    def bars(self) -> list[WallBar]:
        return self._seen(self.own)

    @cached_property
    def neighbours(self) -> list[WallBar]:
        return self._seen(self.near)

    @cached_property
    def cut(self) -> float:
        """The elevation of its section: over the laps, and through its doors and windows."""
        wall = self.cast.wall
        heads = [opening.top - UNDER_LINTEL for opening in wall.openings if opening.top - opening.bottom > 600.0]
        return min([wall.bottom + 0.75 * (wall.top - wall.bottom), *heads])

    @cached_property
    def concrete(self) -> BaseGeometry:
        wall = self.cast.wall
        whole = shapely.transform(shapely.union_all(self.plans), lambda xy: self.local(np.insert(xy, 2, 0.0, 1))[:, :2])
        half = wall.thickness / 2 + 0.5
        voids = [shapely.box(o.start, -half, o.end, half) for o in wall.openings if o.bottom < self.cut < o.top]
        return whole.difference(shapely.union_all(voids))

    def local(self, points: Array) -> Array:
        return np.asarray(self.cast.wall.axes.to_local(points)[..., [1, 0, 2]] * (1, -1, 1))

    def face(self, pen: Pen) -> None:
        """Its concrete, and every bar in its place."""
        pen.outline(self.cast.elevation, layers.CONCRETE)
        for opening in self.cast.wall.openings:
            pen.line([(opening.start, opening.bottom), (opening.end, opening.top)], layers.VOIDS)
            pen.line([(opening.start, opening.top), (opening.end, opening.bottom)], layers.VOIDS)
        drawn = set()
        for each in (each for each in self.bars if each.bar.role != "crosstie"):
            points = each.corners if each.is_level else each.path
            line = points[[points[:, 0].argmin(), points[:, 0].argmax()]] if each.is_level else points
            for shift in each.shifts if np.ptp(line[:, [0, 2]], axis=0).max() > 60.0 else ():
                flat = (line + shift)[:, [0, 2]]
                if (key := np.round(flat).tobytes()) not in drawn:
                    drawn.add(key)
                    pen.line(flat, layers.PLACED_HOOPS if is_transverse(each.bar) else layers.PLACED_BARS)
        for outline in {self._mesh_outline(mesh)[:, [0, 2]].round().tobytes(): mesh for mesh in self.meshes}.values():
            ring = self._mesh_outline(outline)[:, [0, 2]]
            pen.line(ring, layers.MESH, closed=True)
            pen.line([ring.min(axis=0), ring.max(axis=0)], layers.MESH)

    def elevation(self, pen: Pen) -> None:
        cast, wall, mm = self.cast, self.cast.wall, pen.mm
        self.face(pen)
        if cast.footing:
            for z in (cast.footing.top, cast.footing.bottom):
                pen.line([(cast.near - 4 * mm, z), (cast.far + 4 * mm, z)], layers.FOOTINGS)
        heights = [cast.foot, wall.bottom, wall.top, *(z for o in wall.openings for z in (o.bottom, o.top))]
        pen.upright_chain(heights, cast.near - 9 * mm, cast.near - 6 * mm)
        for z in dict.fromkeys((wall.bottom, wall.top)):
            level_mark(pen, (cast.near - 15 * mm, z), z)
        for x, side in ((cast.near - 3 * mm, -1), (cast.far + 3 * mm, 1)):
            pen.line([(x - 2 * side * mm, self.cut), (x + side * mm, self.cut)], layers.RULES)
        self._pull_out(pen)
        for mesh in {mesh.size: mesh for mesh in self.meshes}.values():
            curtains = len({round(float(self._mesh_outline(each)[0, 1])) for each in self.meshes})
            x, _, z = self._mesh_outline(mesh).mean(axis=0).tolist()
            note = [f"{curtains} malla{'s' * (curtains > 1)} {mesh.size.name}", f"T={metres(mesh.lap)}"]
            pen.label(note, [((x, z), ABOVE)], bold=True)
        self.name_marks(pen, (each for each in self.bars if not each.stands and each.bar.role != "crosstie"))

    def name_marks(self, pen: Pen, bars: Iterable[WallBar]) -> None:
        """Each mark on one of its bars, at each place along the wall where it is."""
        places = {(each.bar.mark, round(float(each.corners[:, 0].mean()) / 400)): each for each in bars}
        for number, each in enumerate(places.values()):
            leg = int(np.linalg.norm(np.diff(each.corners[:, [0, 2]], axis=0), axis=1).argmax())
            shift = each.shifts[(3 * number + len(each.shifts) // 3) % len(each.shifts)]
            x, _, z = (each.corners[leg : leg + 2].T @ (0.35, 0.65) + shift).tolist()
            pen.label(each.bar.mark, [((x, z), side) for side in (ABOVE, BELOW, RIGHT, LEFT)], bold=True)

    def section(self, pen: Pen, window: Box) -> list[tuple[WallBar, Array]]:
        """Gives the vertical bars that it cuts, with their places."""
        inside, frame = pen.within(window), shapely.box(*window)
        inside.outline(self.concrete, layers.CONCRETE)
        everything, shown, met = [*self.bars, *self.neighbours], set(), []
        for each in everything:
            gaps = np.abs(each.corners[0, 2] + each.shifts[:, 2] - self.cut)
            if (
                each.is_level
                and gaps.min() <= max(LEVEL_RANGE, each.bar.spacing)
                and each.bar.role not in ("top", "bottom", "skin")
            ):
                key = each.bar.mark, tuple(np.round(each.corners[:, :2].mean(axis=0) / 60).tolist())
                if key not in shown:
                    shown.add(key)
                    inside.line(each.path[:, :2], layers.HOOPS if is_transverse(each.bar) else layers.PLACED_BARS)
            elif each.stands:
                places = each.crossings(2, self.cut)[:, :2]
                if len(own := places[shapely.contains_xy(frame, *places.T)]):
                    met.append((each, own))
        for each, places in met:
            for x, y in places.tolist():
                inside.circle((x, y), max(each.bar.size.diameter / 2, 0.3 * pen.mm), layers.BARS, filled=True)
        for mesh in self.meshes:
            ring = self._mesh_outline(mesh)
            inside.line(ring[[ring[:, 0].argmin(), ring[:, 0].argmax()], :2], layers.MESH)
        return met

    def _pull_out(self, pen: Pen) -> None:
        """Each mark of vertical bar beside the wall, at its own height, with its hooks turned into the paper."""
        x = self.cast.far + 12 * pen.mm
        for sets in by_mark(each for each in self.bars if each.stands):
            first = sets[0]
            order = 1 if first.corners[0, 2] <= first.corners[-1, 2] else -1
            corners, legs = first.corners[::order], rounded_legs(first.bar)[::order]
            shaft = corners[int(np.diff(corners[:, 2]).argmax()), :2]
            aside = np.linalg.norm(corners[:, :2] - shaft, axis=1)
            aside = np.where(aside > 1.0, np.maximum(aside, 0.8 * pen.mm), 0.0)
            pen.line(np.column_stack([x + aside, corners[:, 2]]), layer_of(first.bar))
            for end, side in ((0, BELOW), (-1, ABOVE)):
                if abs(corners[end, 2] - corners[1 if end == 0 else -2, 2]) < 1.0:
                    pen.label(centimetres(legs[end]), [((x + aside[end] / 2, corners[end, 2]), side)])
            low, high = float(corners[:, 2].min()), float(corners[:, 2].max())
            upright = pen.turned(90, (x, 0.0))
            upright.label(set_label(sets), [(((low + high) / 2, 0.0), ABOVE)])
            if high > self.cast.wall.top or low < self.cast.foot:
                start = self.cast.wall.top if high > self.cast.wall.top else self.cast.foot
                upright.dimension(start, high, -3.5 * pen.mm, 0.0, rough=True, prefix="T=")
            x += max(float(aside.max()) + 5 * pen.mm, PULLED_PITCH * pen.mm)

    def _mesh_outline(self, mesh: WeldedMesh) -> Array:
        return self.local(mesh.axes.to_outer(np.insert(np.array(mesh.outline.outer), 2, 0.0, axis=1)))

    def _seen(self, bars: Iterable[Bar]) -> list[WallBar]:
        found = []
        for bar in bars:
            corners = self.local(np.array(bar.points))
            shifts = self.local(bar.shifts + bar.points[0]) - corners[0]
            found.append(WallBar(bar, corners, self.local(bar.path(CHORD_TURN)) if bar.radii else corners, shifts))
        return found


def by_mark(bars: Iterable[WallBar]) -> list[list[WallBar]]:
    groups: dict[str, list[WallBar]] = {}
    for each in bars:
        groups.setdefault(each.bar.mark, []).append(each)
    return list(groups.values())


def set_label(sets: Sequence[WallBar]) -> str:
    """With the spacing of the longest run."""
    longest = max(sets, key=lambda each: each.bar.count).bar
    return bar_label(sum(each.bar.count for each in sets), longest, longest.spacing * (longest.count > 2))
