"""Secondary beams across a bay that is too wide for a slab."""

import math
from itertools import pairwise

import numpy as np
import shapely
from shapely import LineString, Polygon

from bimnsr.importers.framing.column_lines import OPEN_ANGLE, Segment
from bimnsr.importers.framing.plan import segments, sides, widest_circle
from bimnsr.importers.framing.presizing import ONE_WAY_SHARE, longest_solid_span
from bimnsr.importers.framing.tolerances import LEAST_CLEAR, LEAST_STOREY, TOUCH
from bimnsr.model.geometry import Array, Point2

SHORTEST_STUB = 1000.0  # of a beam between two nodes, with room for its stirrups
SQUARE = math.radians(3)
SHIFTS = np.arange(-1000.0, 1001.0, 100.0)


def secondaries(bay: Polygon, beams: list[Segment], slab_span: float, lengthwise: float) -> list[Segment]:
    """Across the short way; in a square bay, across the building. Evenly spaced, but for the nodes of `beams`."""
    short, long, _ = sides(bay)
    if min(short, widest_circle(bay) + LEAST_CLEAR) <= longest_solid_span(short, long, slab_span):
        return []
    along, widest = _long_way(bay, lengthwise), ONE_WAY_SHARE * slab_span
    around = [beam for beam, near in zip(beams, shapely.dwithin(segments(beams), bay, TOUCH), strict=True) if near]
    reach, nodes = shapely.get_coordinates(bay) @ along, np.unique(np.reshape(around, (-1, 2)), axis=0)
    last, end, found = float(reach.min()), float(reach.max()), []
    for left in range(math.ceil((end - last) / widest - 1e-3) - 1, 0, -1):
        even = last + (end - last) / (left + 1)
        places = np.append(even + SHIFTS, [at for at in nodes @ along if abs(at - even) <= SHIFTS[-1]])
        ranked = []
        for place in places.tolist():
            too_wide = max(place - last, (end - place) / left) > 1.001 * widest
            cut = _cut(bay, along, place)
            faults = sum(_is_awkward(a, b, nodes, around) for line in cut for a, b in (line, line[::-1]))
            ranked.append((too_wide, faults, round(abs(place - even)), place, cut))
        *_, last, cut = min(ranked)
        found += cut
    return found


def _long_way(bay: Polygon, lengthwise: float) -> Array:
    """Along or across the side to which most of the outline is square."""
    runs = [np.subtract(b, a) for a, b in pairwise(bay.exterior.simplify(TOUCH).coords)]
    angles, lengths = np.array([math.atan2(y, x) for x, y in runs]), np.linalg.norm(runs, axis=1)
    square = np.abs(np.sin(2 * (angles[:, None] - angles))) < math.sin(2 * SQUARE)
    angle = angles[np.lexsort((lengths.round(), (square @ lengths).round()))[-1]]
    turns = [turn % math.pi for turn in (angle, angle + math.pi / 2)]
    ways = np.array([(math.cos(turn), math.sin(turn)) for turn in turns])
    extents = np.ptp(shapely.get_coordinates(bay) @ ways.T, axis=0)
    if extents.max() < 1.1 * extents.min():
        extents = np.abs(ways @ (math.cos(lengthwise), math.sin(lengthwise)))
    return np.asarray(ways[extents.argmax()])


def _cut(bay: Polygon, along: Array, place: float) -> list[Segment]:
    across = np.array([-along[1], along[0]])
    reach = shapely.get_coordinates(bay) @ across
    line = LineString([along * place + across * side for side in (reach.min() - TOUCH, reach.max() + TOUCH)])
    parts = [part.coords for part in shapely.get_parts(bay.intersection(line)) if part.length > LEAST_STOREY]
    return [((x0, y0), (x1, y1)) for (x0, y0), *_, (x1, y1) in parts]


def _is_awkward(end: Point2, other: Point2, nodes: Array, beams: list[Segment]) -> bool:
    """Whether a beam that ends here would leave a stub beside a node, or run close along another beam."""
    if LEAST_CLEAR < np.linalg.norm(nodes - end, axis=1).min() < SHORTEST_STUB:
        return True
    way = np.subtract(other, end) / math.dist(other, end)
    met = np.array(beams)[shapely.dwithin(segments(beams), shapely.Point(end), LEAST_CLEAR)]
    arms = met.reshape(-1, 2) - end
    lengths = np.linalg.norm(arms, axis=1)
    return bool(((lengths > 2 * LEAST_CLEAR) & (arms @ way > lengths * math.cos(OPEN_ANGLE))).any())
