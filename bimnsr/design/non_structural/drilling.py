"""Where an anchor can be drilled along a panel: into sound concrete, and between the bars that are there."""

from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np
import shapely

from bimnsr.design.bar_paths import BarPaths
from bimnsr.design.non_structural.surroundings import Surroundings
from bimnsr.mechanics.indices import ragged_range
from bimnsr.model.bars import Bar
from bimnsr.model.geometry import Array, Axes, Mask
from bimnsr.model.masonry import Panel
from bimnsr.nsr10.masonry import face_shell

STATION, OFFSET = 12.5, 5.0  # between the places that are tried, along the wall and across it
FROM_THE_END, FROM_THE_FACE = 50.0, 35.0
IN_THE_CELL = 12.0  # from the face shell to the centre of an anchor
LARGEST_OFFSET = 70.0
CLEARANCE = 2.0
NEAR = 30.0  # a bar farther than this from a place cannot be in its way
DEEPEST = 550.0


class PlacedSteel:
    """The bars of the structure, and the anchors drilled so far."""

    def __init__(self, bars: Sequence[Bar]) -> None:
        self._bars = bars
        self._anchors = np.empty((0, 7))

    def add(self, anchors: Iterable[Bar]) -> None:
        rows = [(*bar.points[0], *bar.points[-1], bar.size.diameter / 2) for bar in anchors]
        self._anchors = np.vstack([self._anchors, np.reshape(rows, (-1, 7))])

    def chords(self, axes: Axes, low: Array, high: Array) -> Array:
        """Those in a box of the local axes, whose z is the building's: two local ends and a radius in each row."""
        corners = axes.to_outer([(x, y, 0.0) for x in (low[0], high[0]) for y in (low[1], high[1])])
        level = self._anchors[:, [2, 5]]
        rows = self._anchors[(level.min(axis=1) < high[2]) & (level.max(axis=1) > low[2])]
        if self._bars:
            rows = np.vstack([rows, self._of_the_structure(shapely.MultiPoint(corners[:, :2]), low[2], high[2])])
        a, b = axes.to_local(rows[:, :3]), axes.to_local(rows[:, 3:6])
        inside = ((np.minimum(a, b) < high) & (np.maximum(a, b) > low)).all(axis=1)
        return np.column_stack([a, b, rows[:, 6]])[inside]

    @cached_property
    def _index(self) -> tuple[BarPaths, shapely.STRtree, Array, Array]:
        paths = BarPaths(self._bars)
        low, high = paths.boxes()
        plans = np.asarray(shapely.box(low[:, 0], low[:, 1], high[:, 0], high[:, 1]))
        return paths, shapely.STRtree(plans), low[:, 2], high[:, 2]

    def _of_the_structure(self, plan: shapely.Geometry, bottom: float, top: float) -> Array:
        paths, tree, low, high = self._index
        sets = tree.query(plan)
        sets = sets[(low[sets] < top) & (high[sets] > bottom)]
        row, number = ragged_range(paths.vertex_count[paths.shape[sets]] - 1)
        sets = sets[row]
        first = paths.first_vertex[paths.shape[sets]] + number
        row, copy = ragged_range(paths.count[paths.shape[sets]])
        shape = paths.shape[sets[row]]
        shift = paths.origin[sets[row]] + copy[:, None] * paths.step[shape]
        ends = paths.vertices[first[row]] + shift, paths.vertices[first[row] + 1] + shift
        return np.column_stack([*ends, paths.radius[shape]])


class Face:
    """The concrete under a panel, or over it, at a grid of `stations` along the wall and `offsets` across it."""

    def __init__(self, panel: Panel, around: Surroundings, steel: PlacedSteel, *, upward: bool) -> None:
        self._panel, self._around, self._steel, self._upward = panel, around, steel, upward
        self.stations = np.arange(panel.near + FROM_THE_END, panel.far - FROM_THE_END + 1e-6, STATION)
        t = panel.wall.thickness
        most = int(min(t / 2 - max(FROM_THE_FACE, face_shell(t) + IN_THE_CELL), LARGEST_OFFSET) // OFFSET)
        self.offsets = OFFSET * np.array(sorted(range(-most, most + 1), key=abs))
        self.elevations = panel.top_at(self.stations) if upward else np.full(len(self.stations), panel.bottom)
        self._found: dict[tuple[float, float], Mask] = {}

    def best(self, db: float, embedments: Sequence[float]) -> tuple[Array, Array]:
        """At each station, the first of the embedments that can be had, or 0, and the least offset that gives it."""
        depth, offset = np.zeros(len(self.stations)), np.zeros(len(self.stations))
        for embedment in embedments:
            if depth.all():
                break
            free = self._free(db, embedment)
            new = free.any(axis=1) & (depth == 0)
            depth[new], offset[new] = embedment, self.offsets[free.argmax(axis=1)[new]]
        return depth, offset

    @cached_property
    def _places(self) -> Array:
        x, y = np.meshgrid(self.offsets, self.stations)
        return self._panel.wall.axes.to_outer(np.stack([x, y, np.zeros_like(x)], axis=-1))[..., :2]

    @cached_property
    def _chords(self) -> Array:
        reach, z = self.offsets.max() + NEAR, self.elevations
        bottom, top = (z.min(), z.max() + DEEPEST + NEAR) if self._upward else (z.min() - DEEPEST - NEAR, z.max())
        low, high = np.array([(-reach, self._panel.near, bottom), (reach, self._panel.far, top)])
        return self._steel.chords(self._panel.wall.axes, low, high)

    def _free(self, db: float, embedment: float) -> Mask:
        if (db, embedment) not in self._found:
            free = np.zeros(self._places.shape[:2], dtype=bool)
            for z in np.unique(self.elevations).tolist():
                places = self._places[rows := self.elevations == z]
                sound = self._around.drillable(places.reshape(-1, 2), z, embedment, db, upward=self._upward)
                free[rows] = sound.reshape(places.shape[:2])
            self._found[db, embedment] = free & ~self._blocked(db, embedment) if free.any() else free
        return self._found[db, embedment]

    def _blocked(self, db: float, embedment: float) -> Mask:
        chords = self._chords
        first = np.searchsorted(self.stations, chords[:, [1, 4]].min(axis=1) - NEAR)
        row, number = ragged_range(np.searchsorted(self.stations, chords[:, [1, 4]].max(axis=1) + NEAR) - first)
        station, chords = first[row] + number, chords[row]
        reach, way = chords[:, 6] + db / 2 + CLEARANCE, 1 if self._upward else -1
        depths = way * (chords[:, [2, 5]] - self.elevations[station, None])
        level = (depths.min(axis=1) < embedment + reach) & (depths.max(axis=1) > -reach)
        station, chords, reach = station[level], chords[level], reach[level]
        dx, dy = self.offsets - chords[:, :1], self.stations[station, None] - chords[:, 1:2]
        ux, uy = chords[:, 3:4] - chords[:, :1], chords[:, 4:5] - chords[:, 1:2]
        share = np.clip((dx * ux + dy * uy) / np.maximum(ux**2 + uy**2, 1e-9), 0.0, 1.0)
        pair, offset = np.nonzero(np.hypot(dx - share * ux, dy - share * uy) < reach[:, None])
        blocked = np.zeros(self._places.shape[:2], dtype=bool)
        blocked[station[pair], offset] = True
        return blocked
