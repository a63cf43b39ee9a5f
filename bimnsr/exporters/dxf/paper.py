"""A sheet of paper: its border, the strip for its title and its table of bars, and the room left for details."""

from dataclasses import dataclass

from bimnsr.exporters.drawing.shapes import Box
from bimnsr.exporters.dxf import bar_table
from bimnsr.model.building import Building
from bimnsr.model.geometry import Point2
from bimnsr.settings.drawings import Drawings

SIZES: dict[str, Point2] = {
    "pliego": (1000.0, 700.0),
    "medio_pliego": (700.0, 500.0),
    "A0": (1189.0, 841.0),
    "A1": (841.0, 594.0),
    "A2": (594.0, 420.0),
}
BINDING_MARGIN, MARGIN = 20.0, 10.0
INSET = 7.0
TABLE_INSET = 3.0
STRIP = bar_table.WIDTH + 1.0 + 2 * TABLE_INSET
STAMP_HEIGHT = 24.0
SMALL_JOB = (22_000.0, 14_000.0, 200)  # its extents along X and Y, and its members


def paper_size(drawings: Drawings, building: Building) -> Point2:
    if drawings.paper:
        return SIZES[drawings.paper]
    ends = (end for wall in building.walls if wall.structural for end in (wall.start, wall.end))
    xs, ys = zip(*(node[:2] for node in building.at_node), *ends, strict=True)
    figures = (max(xs) - min(xs), max(ys) - min(ys), len(building.members))
    small = all(figure <= limit for figure, limit in zip(figures, SMALL_JOB, strict=True))
    return SIZES["medio_pliego" if small else "pliego"]


@dataclass(frozen=True, slots=True)
class Paper:
    """The title block stands in the lower right corner. One that is much wider than the strip takes a band instead."""

    size: Point2
    title_size: Point2
    stamped: bool

    @property
    def border(self) -> Box:
        return BINDING_MARGIN, MARGIN, self.size[0] - MARGIN, self.size[1] - MARGIN

    @property
    def title_corner(self) -> Point2:
        return self.border[2] - self.title_size[0], MARGIN

    @property
    def strip(self) -> Box:
        """Above the title block. The stamp is at its foot."""
        _, bottom, right, top = self.border
        width = STRIP if self._banded else max(STRIP, self.title_size[0])
        return right - width, bottom + self.title_size[1], right, top

    @property
    def table_height(self) -> float:
        return self.strip[3] - self.strip[1] - 2 * TABLE_INSET - STAMP_HEIGHT * self.stamped

    @property
    def corner(self) -> Point2:
        """The lower left corner of the room for details."""
        return BINDING_MARGIN + INSET, MARGIN + INSET + self.title_size[1] * self._banded

    @property
    def room(self) -> Point2:
        return self.strip[0] - INSET - self.corner[0], self.border[3] - INSET - self.corner[1]

    @property
    def _banded(self) -> bool:
        return self.title_size[0] > self.title_size[1] and self.title_size[0] > 1.5 * STRIP
