"""Columns, beams and floors while they are being framed."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import shapely
from shapely import Polygon

from bimnsr.importers.parts import Plate, Stick
from bimnsr.model.geometry import Point, Point2
from bimnsr.model.materials import CONCRETE_WEIGHT
from bimnsr.model.sections import Circle, Rect, Section, area, bounds, outline

TRIAL_COLUMN = Rect(300.0, 300.0)  # stand-ins, until the frame shows what an unsized member carries
TRIAL_BEAM = Rect(300.0, 400.0)
TRIAL_SLAB = 150.0
SQUARE_TO_X = math.sin(math.radians(1))
LEVEL_RISE = 0.01  # a beam that rises by less of its length is level
PLUMB = 10.0


@dataclass(frozen=True, eq=False)
class Piece:
    """The centroid line of a concrete body. `stick` is the part that it came from."""

    stick: Stick
    start: Point
    end: Point
    section: Section
    proposed: bool = False

    @property
    def sized(self) -> bool:
        return self.stick.section is not None

    @property
    def middle(self) -> Point:
        (x0, y0, z0), (x1, y1, z1) = self.start, self.end
        return ((x0 + x1) / 2, (y0 + y1) / 2, (z0 + z1) / 2)

    @property
    def weight(self) -> float:
        return area(self.section) * math.dist(self.start, self.end) * CONCRETE_WEIGHT

    @property
    def order(self) -> tuple[object, ...]:
        """A place among the others that owes nothing to the order of the file."""
        (x0, y0, z0), (x1, y1, z1) = self.start, self.end
        return (*(round(v) for v in (z0, x0, y0, z1, x1, y1)), self.section.b, self.section.h, self.stick.source_id)


@dataclass(frozen=True, eq=False)
class Column(Piece):
    """`axis` is the place of its nodes, if a wall draws them off its centre."""

    rotation: float = 0.0
    axis: Point2 | None = None

    @classmethod
    def of(cls, stick: Stick, proposed: bool = False) -> "Column":
        start, end = sorted((stick.start, stick.end), key=lambda point: point[2])
        section, rotation = stick.section or TRIAL_COLUMN, stick.rotation
        if isinstance(section, Circle):
            rotation = 0.0
        elif isinstance(section, Rect):
            quarters = math.ceil(rotation / (math.pi / 2) - 0.5 - 1e-6)
            rotation = round(rotation - quarters * math.pi / 2, 6) + 0.0
            section = Rect(section.h, section.b) if quarters % 2 else section
        return cls(stick, start, end, section, proposed, rotation)

    @property
    def bottom(self) -> float:
        return self.start[2]

    @property
    def top(self) -> float:
        return self.end[2]

    @cached_property
    def plumb(self) -> bool:
        return math.dist(self.start[:2], self.end[:2]) <= PLUMB

    def centre(self, z: float) -> Point2:
        share = 0.5 if self.plumb else (z - self.bottom) / (self.top - self.bottom)
        (x0, y0, _), (x1, y1, _) = self.start, self.end
        return (x0 + share * (x1 - x0), y0 + share * (y1 - y0))

    def corners(self, z: float) -> list[Point2]:
        (x, y), cos, sin = self.centre(z), math.cos(self.rotation), math.sin(self.rotation)
        ring = outline(self.section)
        return [(x + b * cos - h * sin, y + b * sin + h * cos) for b, h in ring[:: 1 + len(ring) // 30]]

    @cached_property
    def footprint(self) -> Polygon:
        if self.plumb:
            return shapely.polygons(self.corners(self.bottom))
        hull = shapely.multipoints(self.corners(self.bottom) + self.corners(self.top)).convex_hull
        return Polygon(shapely.get_coordinates(hull))


@dataclass(frozen=True, eq=False)
class Beam(Piece):
    """Places on a beam are measured in plan: along it from its start, and across it to the left.

    `floor` is the elevation of a level beam's centre line.
    """

    floor: float | None = None

    @classmethod
    def proposed_at(cls, start: Point2, end: Point2, floor: float) -> "Beam":
        beam = cls.of(Stick("beam", (*start, floor), (*end, floor), None, hangs=True))
        return replace(beam, proposed=True, floor=floor)

    @classmethod
    def of(cls, stick: Stick) -> "Beam":
        start, end, section = stick.start, stick.end, stick.section or TRIAL_BEAM
        run = math.dist(start[:2], end[:2])
        leading = 1 if abs(end[0] - start[0]) <= SQUARE_TO_X * run else 0
        if end[leading] < start[leading]:
            start, end = end, start
        drop = bounds(section)[3] * math.dist(start, end) / run if stick.hangs else 0.0
        return cls(stick, (start[0], start[1], start[2] - drop), (end[0], end[1], end[2] - drop), section)

    @cached_property
    def run(self) -> float:
        return math.dist(self.start[:2], self.end[:2])

    @cached_property
    def direction(self) -> Point2:
        return ((self.end[0] - self.start[0]) / self.run, (self.end[1] - self.start[1]) / self.run)

    @cached_property
    def slope(self) -> float:
        return (self.end[2] - self.start[2]) / self.run

    @property
    def level(self) -> bool:
        return abs(self.slope) < LEVEL_RISE

    @property
    def angle(self) -> float:
        return math.atan2(self.direction[1], self.direction[0])

    @property
    def half(self) -> float:
        return self.section.b / 2

    @cached_property
    def bottom(self) -> float:
        return min(self.faces(0.0)[0], self.faces(self.run)[0])

    @cached_property
    def top(self) -> float:
        return max(self.faces(0.0)[1], self.faces(self.run)[1])

    def faces(self, along: float) -> tuple[float, float]:
        """The elevations of the soffit and of the top."""
        _, low, _, high = bounds(self.section)
        z, stretch = self.start[2] + self.slope * along, math.hypot(1.0, self.slope)
        return z + low * stretch, z + high * stretch

    def line_at(self, along: float) -> float:
        """The elevation of the centre line."""
        return self.faces(along)[1] if self.floor is None else self.floor

    def local(self, point: Point2) -> Point2:
        (ux, uy), dx, dy = self.direction, point[0] - self.start[0], point[1] - self.start[1]
        return (dx * ux + dy * uy, dy * ux - dx * uy)

    def at(self, along: float, across: float = 0.0) -> Point:
        (ux, uy), (x, y, z) = self.direction, self.start
        return (x + along * ux - across * uy, y + along * uy + across * ux, z + self.slope * along)

    def sine_to(self, other: "Beam") -> float:
        return self.direction[0] * other.direction[1] - self.direction[1] * other.direction[0]

    def between(self, first: float, last: float) -> "Beam":
        return replace(self, start=self.at(first), end=self.at(last))

    @cached_property
    def footprint(self) -> Polygon:
        corners = ((0.0, -self.half), (self.run, -self.half), (self.run, self.half), (0.0, self.half))
        return shapely.polygons([self.at(*corner)[:2] for corner in corners])


@dataclass(frozen=True, eq=False)
class Deck:
    """One valid polygon of a plate. `floor` is the elevation of the centre lines that carry it."""

    plate: Plate
    footprint: Polygon
    floor: float
    proposed: bool = False
    span_angle: float | None = None

    @property
    def top(self) -> float:
        return self.plate.top

    @property
    def bottom(self) -> float:
        return self.plate.top - (self.plate.thickness or TRIAL_SLAB)

    @property
    def middle(self) -> Point:
        inside = self.footprint.representative_point()
        return (inside.x, inside.y, self.top)

    @property
    def concrete(self) -> bool:
        return self.plate.material == "concrete" and self.plate.system != "light_roof"

    @property
    def pressure(self) -> float | None:
        """Its own weight per area, where the file gives one."""
        whole = self.plate.outline.polygon.area
        return self.plate.weight / max(whole, self.footprint.area) if self.plate.weight else None
