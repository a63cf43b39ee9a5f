"""What each way of each plate of a tank must resist, and the limits on its steel."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from bimnsr.design.panels.ways import Effects, Limits, Way
from bimnsr.design.tanks import loads
from bimnsr.design.tanks.box import Box, Face, Grid, Resultants
from bimnsr.design.tanks.loads import FLOOR, LID
from bimnsr.mechanics.plate import design_moments
from bimnsr.model.geometry import Array, Mask, as_point
from bimnsr.model.panels import SIDES, Panel, X, Y, Z
from bimnsr.model.tank_shapes import plates_of
from bimnsr.model.tanks import Tank
from bimnsr.nsr10 import cover, tanks

FREE_EDGE = 250.0  # within which bars that end at it are still gaining their strength
ON_THE_LINE = 0.5
SPREAD = 3.0  # thicknesses over which shear and tension are averaged


@dataclass(frozen=True, eq=False)
class WetWay:
    """A way with its effects at service loads."""

    way: Way
    service: Effects | None = None
    two_way: bool = False


def covers_of(tank: Tank, face: Face) -> tuple[float, float]:
    """Of the plate's low face and of its high one."""
    return cover.CAST_AGAINST_EARTH if face == FLOOR and not tank.level else tanks.COVER, tanks.COVER


def ways_of(tank: Tank, subgrade: float | None, fy: float) -> list[WetWay]:
    box = Box(tank, subgrade)
    cases = {name: box.loads(traction) for name, traction in loads.cases(tank).items()}
    strength, service = list(loads.strength_combinations(tank)), list(loads.service_combinations(tank))
    combined = [sum(factor * cases[case] for case, factor in factors.items()) for _, factors in strength + service]
    motion, names = box.solve(np.column_stack(combined)), tuple(name for name, _ in strength + service)
    found = []
    for face, grid in box.grids.items():
        resultants, points = box.resultants(face, motion), box.nodes[grid.nodes]
        clear = [tank.height if axis == Z else tank.inside(axis) for axis in grid.axes]
        for index, axis in enumerate(grid.axes):
            kept, supports, tips = _stations(tank, face, axis, points)
            ultimate, working = (
                _effects(grid, resultants, index, kept, tips, names, rows)
                for rows in (slice(0, len(strength)), slice(len(strength), None))
            )
            part = grid.panel.name if face[0] == Z else "vertical" if axis == Z else "horizontal"
            panel, limits = _between_walls(tank, grid.panel, axis), _limits(tank, face, axis, fy)
            way = Way(part, panel, axis, points[kept], supports[kept], limits, ultimate, face[1])
            found.append(WetWay(way, working, max(clear) <= tanks.TWO_WAY_ASPECT * min(clear)))
    return [*found, *map(WetWay, _along_ledges(tank, fy))]


def _limits(tank: Tank, face: Face, axis: int, fy: float) -> Limits:
    """There are no movement joints, so the distance between them is the tank's own length."""
    ratio, clause = tanks.VERTICAL_RATIO, "C.23-C.14.3.2"
    if axis != Z:
        length = tank.floor_side(axis) if face == FLOOR else tank.outside(axis)
        ratio, clause = tanks.shrinkage_ratio(length, fy), "C.23-C.7.12.2.1"
    thickness = min(plates_of(tank)[face].thickness, tanks.THICKEST_FOR_SHRINKAGE)
    spacing = tanks.MAX_SPACING, "C.23-C.7.12.2.2"
    return Limits(ratio, thickness, clause, *spacing, covers_of(tank, face), "C.23-C.7.7.1")


def _stations(tank: Tank, face: Face, axis: int, points: Array) -> tuple[Mask, Mask, Mask]:
    """The nodes outside the joints, those of them on the face of a support, and those by a free edge."""
    centre = np.array([0.0, 0.0, (tank.floor_top + tank.ceiling) / 2])
    beyond = np.abs(points - centre) - np.array([tank.inside(X), tank.inside(Y), tank.height]) / 2
    along, aside = beyond[..., axis], beyond[..., 3 - axis - face[0]]
    on_ledge = along - tank.thicknesses.wall if face == FLOOR else np.full(along.shape, -np.inf)
    kept = (aside < ON_THE_LINE) & ((along < ON_THE_LINE) | (on_ledge > -ON_THE_LINE))
    tips = on_ledge > max(tank.thicknesses.ledge - FREE_EDGE, -ON_THE_LINE)
    if axis == Z and LID not in plates_of(tank):
        tips = points[..., Z] > tank.ceiling - FREE_EDGE
    return kept, (np.abs(along) < ON_THE_LINE) & ~tips, tips


def _effects(
    grid: Grid, resultants: Resultants, index: int, kept: Mask, tips: Mask, names: tuple[str, ...], rows: slice
) -> Effects:
    """For strength, which the first rows are of, the bars also take the twist and the shear in the plate's plane."""
    factored, loaded = not rows.start, ~tips[kept]
    moments = resultants.moments[rows][:, kept]
    twist = factored * resultants.twist[rows][:, kept, None]
    faces = np.array(design_moments(np.concatenate([moments, twist], axis=-1)))[..., index]
    evened = partial(_evened, grid, kept, 1 - index)
    tension = np.maximum(evened(resultants.tension[rows, ..., index]), 0.0)
    shear = np.abs(evened(resultants.shear[:, rows, ..., index])).max(axis=0)
    in_plane = factored * np.abs(evened(resultants.in_plane_shear[rows]))
    return Effects(names[rows], faces * loaded, tension * loaded, shear, in_plane * loaded)


def _evened(grid: Grid, kept: Mask, across: int, values: Array) -> Array:
    """At the stations, the mean over a few thicknesses: thin plates have peaks at corners that concrete has not."""
    lines, reach = grid.lines[across], SPREAD * grid.panel.thickness / 2
    counted = kept.any(axis=1 - across)
    low, high = lines[counted][[0, -1]]
    centres = np.clip(lines, low + reach, high - reach) if high - low > 2 * reach else 0 * lines + (low + high) / 2
    edges = np.concatenate([lines[:1], (lines[:-1] + lines[1:]) / 2, lines[-1:]])
    weights = np.diff(np.clip(edges, centres[:, None] - reach, centres[:, None] + reach)) * counted
    weights /= weights.sum(axis=1, keepdims=True)
    return np.asarray(values @ weights.T if across else weights @ values)[..., kept]


def _between_walls(tank: Tank, panel: Panel, axis: int) -> Panel:
    """A floor without the ledges that run the same way as the bars."""
    across = panel.across(axis)
    reach = np.inf if across == Z else tank.outside(across) / 2
    return _narrowed(panel, across, max(panel.low[across], -reach), min(panel.high[across], reach))


def _narrowed(panel: Panel, axis: int, low: float, high: float) -> Panel:
    corners = np.array([panel.low, panel.high])
    corners[:, axis] = low, high
    return replace(panel, low=as_point(corners[0]), high=as_point(corners[1]))


def _along_ledges(tank: Tank, fy: float) -> Iterator[Way]:
    floor = plates_of(tank)[FLOOR]
    for axis in (X, Y) if tank.thicknesses.ledge >= FREE_EDGE else ():
        for side in SIDES:
            across = 1 - axis
            ledge = _narrowed(floor, across, *sorted((side * tank.outside(across) / 2, side * floor.high[across])))
            stations = np.full((10, 3), floor.middle(Z))
            stations[:, axis] = np.repeat(np.linspace(-0.5, 0.5, 5) * tank.inside(axis), 2)
            stations[:, across] = np.tile([ledge.low[across] + tanks.COVER, ledge.high[across] - tanks.COVER], 5)
            yield Way(
                "floor", ledge, axis, stations, np.zeros(10, dtype=bool), _limits(tank, FLOOR, axis, fy), None, -1
            )
