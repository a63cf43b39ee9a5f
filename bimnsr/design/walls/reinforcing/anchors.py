"""The bars that carry a wall's horizontal steel into a column, or round a corner that is not square."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

import numpy as np
import shapely

from bimnsr.design.shapes import hook_leg
from bimnsr.design.walls.limbs import Limb, Node
from bimnsr.design.walls.reinforcing.flats import LimbFlats, level_bar, rounded_up
from bimnsr.design.walls.reinforcing.layout import BESIDE
from bimnsr.design.walls.reinforcing.levels import Flat
from bimnsr.design.walls.reinforcing.space import Layer, plan_of
from bimnsr.design.walls.steel import anchorage
from bimnsr.model.bars import Bar
from bimnsr.model.floor_plates import footprint
from bimnsr.model.geometry import Point2
from bimnsr.nsr10 import cover, hooks

LANE_STEP = 4.0
DEPTH_STEP = 12.0
SLIGHT = 0.05  # the sine of a corner round which a bar is not bent


def anchors(flats: LimbFlats, module: float, uprights: Layer) -> Iterator[Flat]:
    """One set for each curtain. `uprights` are the vertical bars of the wall and of the columns."""
    limb, limbs = flats.limb, flats.layout.core.limbs
    for node, way in ((limb.nodes[0], -1.0), (limb.nodes[-1], 1.0)):
        if node.kind != "linked" or (node.other >= 0 and _is_theirs(limbs.index(limb), node, limbs[node.other])):
            continue
        options = _into_wall(flats, node, way) if node.other >= 0 else _into_column(flats, node, way)
        if bar := _first_clear(flats, list(options), uprights):
            flat = flats.repeated([bar], module)
            high = min(flat.high, limb.top - flats.layout.core.joint_depth * (node.other < 0))
            spacing = flat.spacing if high == flat.high else _closer(flat, high, module)
            yield from [replace(flat, high=high, spacing=spacing)] * flats.curtains


def _closer(flat: Flat, high: float, module: float) -> float:
    """The spacing that gives as many bars in less height."""
    return max(flat.spacing * (high - flat.low) / (flat.high - flat.low) // module * module, module)


def _is_theirs(number: int, node: Node, other: Limb) -> bool:
    return node.other < number and any(each.kind == "linked" and each.other == number for each in other.nodes)


def _lanes(flats: LimbFlats, limb: Limb) -> list[float]:
    """From the middle of the wall outward."""
    steps = math.floor((limb.thickness / 2 - flats.layout.cover - flats.size.diameter / 2) / LANE_STEP)
    return sorted((LANE_STEP * step for step in range(-steps, steps + 1)), key=abs)


def _tail(flats: LimbFlats, node: Node, way: float) -> float:
    """The s at which the bar ends in its own wall."""
    return node.at - way * min(flats.lap + BESIDE, flats.limb.length - BESIDE)


def _into_column(flats: LimbFlats, node: Node, way: float) -> Iterator[list[Point2]]:
    """Straight if the column is deep enough, or else hooked as deep in it as can be; folded back in a narrow one."""
    limb, size = flats.limb, flats.size
    face = shapely.Point(limb.line.plan([node.at, 0.0]))
    column = min(flats.layout.core.columns, key=lambda column: footprint(column).distance(face))
    inset = max(flats.loading.settings.detailing.cover, cover.FRAME_INTERIOR) + size.diameter / 2
    room = shapely.transform(footprint(column).buffer(-inset), limb.line.local)
    straight = rounded_up(anchorage(size.diameter, flats.fy, limb.fc, inset, hooked=False, yielding=False, level=True))
    tail, deepest = _tail(flats, node, way), max(way * (room.bounds[0] - node.at), way * (room.bounds[2] - node.at))
    lanes = _lanes(flats, limb)
    tips = ((node.at + way * straight, t) for t in lanes)
    yield from ([(tail, tip[1]), tip] for tip in tips if shapely.intersects_xy(room, *tip))
    radius, room = hooks.bend_radius(size.diameter), room.buffer(0.1)
    depths = np.arange(deepest, max(2 * radius, deepest - 8 * DEPTH_STEP), -DEPTH_STEP).tolist()
    back = radius + math.ceil(hooks.extension_180(size.diameter))
    for shape in ([(0.0, hook_leg(size))], [(0.0, 2 * radius + 0.01), (back, 2 * radius + 0.01)]):
        for depth, t, side in product(depths, lanes, (1, -1)):
            hook = [(node.at + way * (depth - short), t + side * aside) for short, aside in [(0.0, 0.0), *shape]]
            if room.covers(shapely.LineString(hook)):
                yield [(tail, t), *hook]


def _into_wall(flats: LimbFlats, node: Node, way: float) -> Iterator[list[Point2]]:
    limb, other = flats.limb, flats.layout.core.limbs[node.other]
    tail, reach = _tail(flats, node, way), flats.lap + other.thickness
    for t in _lanes(flats, limb):
        for aside in _lanes(flats, other)[::2]:
            start, end = limb.line.local(other.line.plan([(other.start + BESIDE, aside), (other.end - BESIDE, aside)]))
            along = (end - start) / math.dist(start, end)
            if abs(along[1]) < SLIGHT:
                yield [(tail, t), (node.at + way * min(reach, other.length - BESIDE), t)]
                break
            corner = start + along * (t - start[1]) / along[1]
            far = max((start, end), key=lambda point: math.dist(point, corner))
            tip = corner + (far - corner) * min(reach / math.dist(far, corner), 1.0)
            yield [(tail, t), (float(corner[0]), t), (float(tip[0]), float(tip[1]))]


def _first_clear(flats: LimbFlats, options: Sequence[list[Point2]], uprights: Layer) -> Bar | None:
    limb, size = flats.limb, flats.size
    heights = np.array([limb.foot]), np.array([limb.top - flats.layout.core.joint_depth])
    for places in options:
        bar = level_bar(limb.host(places[0][0]), "anchor", size, flats.fy, limb.line, places)
        bar = replace(bar, radii=(hooks.bend_radius(size.diameter),) * len(bar.radii))
        if uprights.clear(np.array([plan_of([bar])]), np.array([size.diameter / 2]), *heights)[0]:
            return bar
    return None
