"""One view of a drawing, and what it shows. Each part is worked out when it is first asked for."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely.geometry.base import BaseGeometry

from bimnsr.importers.dxf import axes, beams, floors, labels, outlines, walls
from bimnsr.importers.dxf.alignment import SAME_PLACE
from bimnsr.importers.dxf.beams import Beam, Schedule
from bimnsr.importers.dxf.columns import Column, ColumnLayer, read_columns
from bimnsr.importers.dxf.floors import Named, PlanSlab
from bimnsr.importers.dxf.labels import Label
from bimnsr.importers.dxf.outlines import Area
from bimnsr.importers.dxf.shapes import WALLS, Drawing, Shape
from bimnsr.importers.dxf.strips import Strip
from bimnsr.importers.dxf.titles import Title
from bimnsr.importers.dxf.vocabulary import Vocabulary
from bimnsr.importers.dxf.walls import PlanWall
from bimnsr.model.building import GridAxis
from bimnsr.model.findings import Finding
from bimnsr.model.geometry import Array
from bimnsr.model.walls import WallMaterial

BEAM_TO_COLUMN = 400.0
MIN_AXES, STRAY, MAX_STRAYS = 4, 1500.0, 0.25
MIN_STOREY = 1800.0
ROOM_REACH = 400.0
MAX_MARK_WORDS = 1
COLUMN_LABEL_REACH = 800.0
COLUMN_LETTERS = ("c", "col", "p")


@dataclass(frozen=True, eq=False)
class Plan:
    """`to_plan` takes the file's coordinates, in its own unit, to the plan's. `file` counts the files from 0."""

    drawing: Drawing
    title: Title
    to_plan: Array
    file: int
    vocabulary: Vocabulary
    schedule: Schedule

    def moved(self, matrix: Array) -> "Plan":
        if np.array_equal(matrix, np.eye(4)):
            return self
        return replace(self, drawing=self.drawing.moved(matrix), to_plan=matrix @ self.to_plan)

    @cached_property
    def name(self) -> str:
        """The title, or else the file and the place in it."""
        x, y = np.linalg.solve(self.to_plan, [*self.extent.centroid.coords[0], 0.0, 1.0])[:2]
        return f"«{self.title.text}»" if self.title.text else f"«{self.drawing.name} ({x:.0f}, {y:.0f})»"

    @cached_property
    def extent(self) -> BaseGeometry:
        shapes = self.drawing.having("column", "beam", "slab", *WALLS, "footing") or self.drawing.shapes
        return outlines.hull(np.concatenate([shape.plan for shape in shapes]))

    @cached_property
    def column_layer(self) -> ColumnLayer:
        return read_columns(self.drawing.having("column"))

    @cached_property
    def strays(self) -> tuple[Column, ...]:
        """The few columns that stand clear of the axes and of everything else, as the samples of a legend do."""
        drawn = self.column_layer.columns
        if len(self.axes) < MIN_AXES:
            return ()
        others = self.drawing.having("axis", "beam", "tie_beam", "slab", *WALLS, "footing")
        within = outlines.hull(np.concatenate([shape.plan for shape in others]))
        outside = tuple(column for column in drawn if within.distance(column.polygon) > STRAY)
        return outside if len(outside) <= MAX_STRAYS * len(drawn) else ()

    @cached_property
    def columns(self) -> tuple[Column, ...]:
        return tuple(column for column in self.column_layer.columns if column not in self.strays)

    @cached_property
    def _footprints(self) -> shapely.STRtree:
        return shapely.STRtree([column.polygon for column in self.columns])

    def shows(self, column: Column) -> bool:
        return len(self._footprints.query(column.polygon, "dwithin", SAME_PLACE)) > 0

    @cached_property
    def column_labels(self) -> dict[Column, Label]:
        found: dict[Column, Label] = {}
        for text in sorted(self.drawing.texts, key=lambda text: text.words):
            label = labels.label(text.words)
            marked = label.letters in COLUMN_LETTERS and label.mark and not label.mark.isalpha()
            if marked and self.vocabulary.role(text.layer) != "opening":
                near = self._footprints.query_nearest(shapely.Point(text.at[:2]), max_distance=COLUMN_LABEL_REACH)
                found |= {self.columns[index]: label for index in near[:1]}
        return found

    @cached_property
    def layer_of(self) -> dict[str, str]:
        return {shape.source: shape.layer for shape in self.drawing.shapes}

    @cached_property
    def is_overlaid(self) -> bool:
        """Whether it is really several floors, each drawn at its own height."""
        middles = np.array([shape.points.mean(axis=0) for shape in self.drawing.having("column")]).reshape(-1, 3)
        first, second = KDTree(middles[:, :2]).query_pairs(BEAM_TO_COLUMN, output_type="ndarray").T
        return 2 * int((np.abs(middles[first, 2] - middles[second, 2]) > MIN_STOREY).sum()) > len(self.columns) > 0

    @cached_property
    def centres(self) -> Array:
        return np.array([column.centre for column in self.columns]).reshape(-1, 2)

    @cached_property
    def axes(self) -> list[GridAxis]:
        return axes.read_axes(self.drawing)

    @cached_property
    def beam_strips(self) -> list[Strip]:
        shapes = floors.without_crosses(self.drawing.having("beam"), floors.crossed_openings(self.drawing))
        return beams.beam_strips(shapes, self.columns)

    @cached_property
    def beams(self) -> tuple[list[Beam], list[Finding]]:
        return beams.sized_beams(self.beam_strips, self.drawing.texts, self.schedule, self.vocabulary)

    @cached_property
    def tie_beams(self) -> tuple[list[Beam], list[Finding]]:
        pieces = beams.beam_strips(self.drawing.having("tie_beam"), self.columns)
        texts = self.drawing.texts
        if self.beam_strips:
            # Both kinds lie on the same lines, so a label is a tie beam's only by its layer.
            texts = tuple(text for text in texts if self.vocabulary.role(text.layer) == "tie_beam")
        return beams.sized_beams(pieces, texts, replace(self.schedule, general=None), self.vocabulary)

    @cached_property
    def is_framed(self) -> bool:
        """Whether it is a structural plan: its title says so, or beams reach most of its columns."""
        if "structural" in self.title.says:
            return True
        tree = shapely.STRtree([strip.line for strip in self.beam_strips])
        reached = sum(len(tree.query(column.polygon, "dwithin", BEAM_TO_COLUMN)) > 0 for column in self.columns)
        return len(self.beam_strips) >= 3 and 2 * reached >= len(self.columns)

    @cached_property
    def walls(self) -> list[PlanWall]:
        """Those that are not structural."""
        return walls.read_walls(self.drawing.having("wall"), self.drawing.having("opening"), self.columns)

    @cached_property
    def structural_walls(self) -> list[PlanWall]:
        layers: dict[WallMaterial, Sequence[Shape]] = {
            "concrete": [*self.drawing.having("concrete_wall"), *self.column_layer.walls],
            "masonry": self.drawing.having("structural_masonry"),
        }
        return [
            replace(wall, material=material, structural=True)
            for material, shapes in layers.items()
            if shapes
            for wall in walls.read_walls(shapes, self.drawing.having("opening"), self.columns)
        ]

    @cached_property
    def slabs(self) -> tuple[list[PlanSlab], list[Finding]]:
        return floors.read_slabs(self.drawing, self.beam_strips, self.voids, self.vocabulary)

    @cached_property
    def voids(self) -> list[Area]:
        return floors.read_voids(self.drawing, self.beam_strips, self.vocabulary)

    @cached_property
    def stairs(self) -> list[Area]:
        return floors.read_stairs(self.drawing.having("stair"))

    @cached_property
    def unused_stair_lines(self) -> list[str]:
        found = shapely.STRtree([stair.polygon for stair in self.stairs])
        shapes = self.drawing.having("stair")
        return [s.source for s in shapes if not len(found.query(shapely.Point(s.plan[0]), "dwithin", outlines.SLOPPY))]

    @cached_property
    def footings(self) -> list[Named]:
        return floors.read_footings(self.drawing)

    @cached_property
    def rooms(self) -> list[Named]:
        """Walls and slab edges bound the rooms. Where no wall is drawn, beams do."""
        if not any(self.vocabulary.rooms.best(text.words) for text in self.drawing.texts):
            return []
        bounds = [wall.strip for wall in self.walls + self.structural_walls] or self.beam_strips
        edges = [np.array(slab.area.polygon.exterior.coords) for slab in self.slabs[0]]
        lines = np.concatenate([floors.centre_lines(bounds), *(np.stack([e[:-1], e[1:]], axis=1) for e in edges)])
        return floors.read_rooms(self.drawing.texts, outlines.faces(lines, ROOM_REACH), self.vocabulary)

    @cached_property
    def elevations(self) -> tuple[float, ...]:
        """Those in the title, or else the commonest of the level marks on the plan."""
        if self.title.elevations:
            return self.title.elevations
        marks: Counter[float] = Counter()
        for text in self.drawing.texts:
            found, rest = labels.elevations(text.words)
            is_mark = len(rest.split()) <= MAX_MARK_WORDS or self.vocabulary.labels.best(rest) == "slab"
            if len(found) == 1 and is_mark and shapely.dwithin(self.extent, shapely.Point(text.at[:2]), 2000.0):
                marks.update(found)
        return tuple(sorted(marks, key=lambda mark: (marks[mark], mark))[-1:])
