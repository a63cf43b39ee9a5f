"""Plans for new footings: rectangles about their columns, moved only as far as the lot and their neighbours ask."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress

import numpy as np
import shapely
from scipy.sparse.csgraph import minimum_spanning_tree
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from bimnsr.design.foundations.plan import Frame, nearest_to_x
from bimnsr.design.foundations.seats import Seat, centre_of_weight
from bimnsr.model.geometry import Array, Outline

PLAY = 0.05  # mm by which a footing may be said to fit
# Shares of the overhang along x and y. Against a lot line a long, narrow footing is less eccentric than a square one.
PROPORTIONS = ((1.0, 1.0), (1.4, 0.6), (0.6, 1.4))
ROW_PROPORTIONS = ((0.0, 1.3), (1.3, 0.0))  # for a row along x or y, whose outer columns may stand at its ends
ALONG_A_ROW = 0.25
USUAL_OVERHANG = 1000.0
WORTH_TURNING = 0.65  # of the area of a footing that is square to its columns
WORTH_A_POLYGON = 0.6  # of the area of the rectangle
LEAST_WIDTH = 400.0
LEAST_OVERHANG = 250.0
NARROWEST_GAP = 600.0  # between two strips of one footing; a narrower one is filled
LONGEST_LINK = 1500.0  # between two walls that are joined already
GAP = 50.0  # between footings that are cast apart


@dataclass(frozen=True, eq=False)
class Spot:
    """The place of one footing: the seats that it must hold, and the `room` that it may take (`None` is anywhere).

    Its overhangs along and across its longest wall are multiplied by `lean`.
    """

    seats: Sequence[Seat]
    cases: Sequence[str]
    room: BaseGeometry | None
    step: float
    lean: tuple[float, float] = (1.0, 1.0)

    @cached_property
    def feet(self) -> BaseGeometry:
        return shapely.union_all([seat.ground for seat in self.seats])

    @cached_property
    def frames(self) -> list[Frame]:
        """Axes about the centre of the load: along a skew row of columns, along a column, and along the lot line."""
        centre = centre_of_weight(self.seats, self.cases)
        of_columns = next((seat.column.rotation for seat in self.seats if seat.column), 0.0)
        angles = [of_columns if self._wall_angle is None else self._wall_angle]
        tightest = _angle_of(shapely.get_coordinates(self.feet.minimum_rotated_rectangle)[:2])
        square, skew = (np.ptp(Frame(centre, angle).bounds_of(self.feet), axis=0) for angle in (angles[0], tightest))
        if np.prod(skew + 2 * USUAL_OVERHANG) < WORTH_TURNING * np.prod(square + 2 * USUAL_OVERHANG):
            angles.insert(0, tightest)
        if self.room is not None:
            sides = _sides(self.room)
            angles.append(_angle_of(sides[shapely.distance(shapely.linestrings(sides), self.feet).argmin()]))
        return [Frame(centre, angle) for angle in dict.fromkeys(round(nearest_to_x(a), 9) for a in angles)]

    @cached_property
    def _wall_angle(self) -> float | None:
        stretches = [stretch for seat in self.seats for stretch in seat.stretches]
        longest = max(stretches, key=lambda stretch: round(stretch.length), default=None)
        return _angle_of(np.array([longest.start, longest.end])) if longest else None

    @cached_property
    def _extents(self) -> list[tuple[Frame, Array, Array, Array]]:
        """In each frame: how far the seats reach from its origin, along which axes they make a row, and the lean."""
        spines, found = shapely.get_coordinates([seat.spine for seat in self.seats]), []
        for frame in self.frames:
            along_x = abs(math.cos((self._wall_angle or 0.0) - frame.angle)) > math.sqrt(0.5)
            row = np.ptp(frame.to_local(spines), axis=0) > USUAL_OVERHANG
            lean = np.array(self.lean[:: 1 if along_x else -1])
            found.append((frame, np.abs(frame.bounds_of(self.feet)).max(axis=0), row, lean))
        return found

    def around(self, overhang: float) -> Outline | None:
        """The least eccentric plan that reaches about `overhang` beyond the seats."""
        best: tuple[float, Array, Frame] | None = None
        for frame, reach, row, lean in self._extents:
            # Across a row of columns an eccentricity bends their pedestals and straps; along it, only the footing.
            for shares in (*PROPORTIONS, *compress(ROW_PROPORTIONS, row)):
                sides = 2 * (reach + np.maximum(overhang * lean, min(overhang, LEAST_OVERHANG)) * shares)
                if (box := self.fitted(frame, np.ceil(sides / self.step - 1e-6) * self.step)) is None:
                    continue
                offset = float(np.hypot(*box.mean(axis=0) * np.where(row, ALONG_A_ROW, 1.0)))
                if best is None or offset < best[0] - self.step / 2:
                    best = (offset, box, frame)
                if best[0] < 1:
                    break
        if best is None:
            return self.clipped(self.feet.convex_hull.buffer(2 * overhang, join_style="mitre", mitre_limit=2))
        if len(self.seats) <= 4:
            return rectangle(best[2], best[1])
        hull = self.feet.convex_hull.buffer(overhang, join_style="mitre", mitre_limit=2)
        wasteful = hull.area < WORTH_A_POLYGON * np.prod(np.ptp(best[1], axis=0))
        return (wasteful and self.clipped(hull)) or rectangle(best[2], best[1])

    def strips(self, overhang: float) -> Outline | None:
        """Strips under the walls, joined into one piece by others across the gaps between them."""
        shape = self._network.buffer(overhang + NARROWEST_GAP / 2, join_style="mitre", mitre_limit=2)
        return self.clipped(shape.buffer(-NARROWEST_GAP / 2, join_style="mitre"))

    @cached_property
    def _network(self) -> BaseGeometry:
        """The seats, and links along and across the walls that join each to its nearest neighbours."""
        frame = self.frames[0]
        spines = np.array([shapely.transform(seat.spine, frame.to_local) for seat in self.seats])
        gaps = shapely.distance(spines[:, None], spines) + 1.0
        linked = (minimum_spanning_tree(gaps).toarray() > 0) | np.triu(gaps < LONGEST_LINK, 1)
        ends = shapely.get_coordinates(shapely.shortest_line(*spines[np.array(np.nonzero(linked))])).reshape(-1, 2, 2)
        # Of the two ways round, the outer one is the likelier to carry a wall's strip straight on.
        corners = np.stack([ends[..., 0], ends[:, ::-1, 1]], axis=-1)
        outer = corners[np.arange(len(ends)), np.linalg.norm(corners, axis=2).argmax(axis=1)]
        paths = np.stack([ends[:, 0], outer, ends[:, 1]], axis=1)
        links = shapely.MultiLineString(list(frame.to_outer(paths)))
        half = min((stretch.wall.thickness for seat in self.seats for stretch in seat.stretches), default=0.0) / 2
        walls = shapely.MultiLineString([s.line for seat in self.seats for s in (*seat.stretches, *seat.sills)])
        lines = [shape.buffer(half, cap_style="square", join_style="mitre") for shape in (links, walls)]
        return shapely.union_all([self.feet, *lines], grid_size=PLAY / 5)

    def holding(self, frame: Frame, sides: Array) -> tuple[Array, Outline] | None:
        """A box of these sides and a plan that holds it and the seats, which is more in a sharp corner of the lot."""
        if (box := self.fitted(frame, sides)) is not None:
            return box, rectangle(frame, box)
        anywhere_near = frame.bounds_of(self.feet).mean(axis=0) + np.array([sides, -sides]) / 2
        if (box := self.fitted(frame, sides, anywhere_near)) is None:
            return None
        both = rectangle(frame, box).polygon.union(self.feet.buffer(LEAST_WIDTH / 2, join_style="mitre"))
        return (box, outline) if (outline := self.clipped(both.convex_hull)) else None

    def clipped(self, shape: BaseGeometry) -> Outline | None:
        """The part of a shape that lies in the room and holds all the seats."""
        parts = solid_parts(shape if self.room is None else shape.intersection(self.room))
        return next((Outline.of(part) for part in parts if part.buffer(1).covers(self.feet)), None)

    def fitted(self, frame: Frame, sides: Array, core: Array | None = None) -> Array | None:
        """The box of these sides that holds `core` (the seats), lies in the room, and is nearest the frame's origin."""
        low, high = frame.bounds_of(self.feet) if core is None else core
        half = sides / 2
        if np.any(high - low > sides + PLAY):
            return None
        centres = shapely.box(*(high - half - PLAY), *(low + half + PLAY))
        wanted = np.clip(0.0, np.minimum(high - half, low + half), low + half)
        if self.room is None or self.room.covers(rectangle(frame, wanted + np.array([-half, half])).polygon):
            return wanted + np.array([-half, half])
        room = shapely.transform(self.room, frame.to_local)
        corners = (half - PLAY) * np.array([[1, 1], [1, -1], [-1, -1], [-1, 1]])
        swept = (_sides(room)[:, :, None] + corners).reshape(-1, 8, 2)
        free = centres.intersection(room).difference(shapely.union_all(shapely.convex_hull(shapely.multipoints(swept))))
        if free.is_empty:
            return None
        nearest = shapely.get_coordinates(shapely.shortest_line(free, shapely.Point(0, 0)))[0]
        # Give back the play, so that a side that touches the lot line lies exactly on it.
        nearest += PLAY * np.sign(nearest - wanted) * (np.abs(nearest - wanted) > PLAY)
        return np.clip(nearest, np.minimum(high - half, low + half), low + half) + np.array([-half, half])


def rectangle(frame: Frame, box: Array) -> Outline:
    (x0, y0), (x1, y1) = box
    corners = frame.to_outer([(x0, y0), (x1, y0), (x1, y1), (x0, y1)])
    return Outline(tuple((x, y) for x, y in np.round(corners, 6).tolist()))


def solid_parts(shape: BaseGeometry) -> list[Polygon]:
    """The polygons of a shape, without the slivers that are too narrow to reinforce."""
    opened = shape.buffer(-LEAST_WIDTH / 2 + 1, join_style="mitre").buffer(LEAST_WIDTH / 2 - 1, join_style="mitre")
    parts = shapely.get_parts(opened.intersection(shape).simplify(PLAY))
    return [part for part in parts if isinstance(part, Polygon) and not part.is_empty]


def _sides(shape: BaseGeometry) -> Array:
    rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(shapely.get_parts(shape))]
    return np.vstack([np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings])


def _angle_of(side: Array) -> float:
    return math.atan2(*(side[1] - side[0])[::-1])
