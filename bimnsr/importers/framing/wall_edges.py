"""The lines along which structural walls hold a floor, to be cut into panels as along beams."""

from collections.abc import Iterable, Iterator
from itertools import pairwise

import numpy as np
import shapely
from shapely import LineString

from bimnsr.importers.framing.bearing_walls import Bearing
from bimnsr.importers.framing.network import Edge, Node
from bimnsr.importers.framing.plan import segments
from bimnsr.importers.framing.tolerances import FLOOR_STEP, ON_LINE
from bimnsr.model.geometry import Point2

WIDEST_DOORWAY = 6000.0
OVERRUN = 0.01  # past the line that it meets, so that rounding leaves no gap


def wall_edges(walls: list[Bearing], nodes: Iterable[Node], z: float) -> list[Edge]:
    """The walls under the floor at `z`, from each node or junction to the next."""
    under = [bearing for bearing in walls if bearing.wall.bottom < z <= bearing.wall.top]
    if not under:
        return []
    at = {node.at[:2]: node for node in nodes if node.fixed and abs(node.at[2] - z) <= FLOOR_STEP}
    for bearing in under:
        for end in (bearing.wall.start, bearing.wall.end):
            at.setdefault(end, Node((*end, z), z, z, in_wall=True))
    places = list(at)
    tree, edges = shapely.STRtree(shapely.points(places)), []
    for bearing in under:
        line = bearing.wall.line
        along = sorted((places[index] for index in tree.query(line, "dwithin", ON_LINE)), key=bearing.body.local)
        edges += [Edge(bearing.body, at[a], at[b]) for a, b in pairwise(along)]
    return edges


def thresholds(walls: list[Edge], beams: list[Edge]) -> Iterator[tuple[Point2, Point2]]:
    """From each free end of a wall, straight on to the next wall or beam, so that no wall ends inside a panel."""
    ends = [end for edge in (*walls, *beams) for end in edge.line]
    lines = segments(edge.line for edge in (*walls, *beams))
    for edge in walls:
        for other, end in (edge.line, edge.line[::-1]):
            if ends.count(end) > 1:
                continue
            way = np.subtract(end, other) / np.linalg.norm(np.subtract(end, other))
            ray = LineString([end + ON_LINE * way, end + WIDEST_DOORWAY * way])
            if met := _first_met(ray, lines):
                lines.append(LineString([end, met]))
                ends += [end, met]
                yield end, met


def _first_met(ray: LineString, lines: list[LineString]) -> Point2 | None:
    """The end of a line that lies on the ray, or else a point just past the first line that crosses it."""
    near = [line for line, close in zip(lines, shapely.dwithin(lines, ray, ON_LINE / 2), strict=True) if close]
    tips = [(x, y) for line in near for x, y in line.coords if ray.dwithin(shapely.Point(x, y), ON_LINE / 2)]
    options = [(ray.project(shapely.Point(tip)) - ON_LINE, tip) for tip in tips]
    for point in (shapely.Point(at) for line in near for at in shapely.get_coordinates(line & ray)):
        past = ray.interpolate(ray.project(point) + OVERRUN)
        options.append((ray.project(point), (past.x, past.y)))
    return min(options)[1] if options else None
