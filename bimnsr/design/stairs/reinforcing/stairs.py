"""The bars of every stair that has supports."""

from collections.abc import Sequence
from itertools import product

import numpy as np
import shapely

from bimnsr.design.bar_paths import BarPaths
from bimnsr.design.floors.reinforcing.cuts import Stated
from bimnsr.design.stairs.demands import Demands, slab_cover
from bimnsr.design.stairs.reinforcing.cross_bars import cross_bars
from bimnsr.design.stairs.reinforcing.main_bars import Choice, MainBars, Mats
from bimnsr.design.stairs.reinforcing.space import Placer, Row, Space
from bimnsr.design.stairs.reinforcing.support_bars import footing_bars, wall_bars
from bimnsr.design.stairs.verifying.placed import Placed
from bimnsr.design.stairs.verifying.runs import main_bar_checks
from bimnsr.model.bars import Bar
from bimnsr.model.building import Building
from bimnsr.model.geometry import Array
from bimnsr.model.materials import BarSize
from bimnsr.model.stair_shapes import bearings
from bimnsr.model.stairs import Run, Stair
from bimnsr.nsr10 import cover
from bimnsr.nsr10.footings import required_steel
from bimnsr.nsr10.slabs import shrinkage_ratio
from bimnsr.settings import Settings

EDGE = 100.0  # to the outer bars, which then keep the side cover of C.12.5.3(a) however they are shifted
EDGE_SLACK = 26.0
SPACINGS = (125.0, 220.0)
MOST_TRIALS = 6
MORE_EACH_TRIAL = 1.08
NEAR = 800.0


def reinforce(
    building: Building, bars: Sequence[Bar], settings: Settings, stated: Stated | None = None
) -> tuple[Bar, ...]:
    """The new bars, which keep clear of the given ones. `stated` main bars are laid whether or not they pass."""
    stairs = [stair for stair in building.stairs if stair.runs]
    low, high = BarPaths(bars).boxes() if bars and stairs else (np.empty((0, 3)),) * 2
    placed: list[Bar] = []
    for stair in stairs:
        start, end = _box(stair)
        near = [bars[index] for index in np.flatnonzero(((low < end) & (high > start)).all(axis=1)).tolist()]
        near += [bar for bar in placed if max(point[2] for point in bar.points) > start[2]]
        placed += _stair_bars(building, stair, Space(near), settings, stated or {})
    return tuple(placed)


def _box(stair: Stair) -> tuple[Array, Array]:
    plan = shapely.get_coordinates([run.plan(run.seats[0].at, run.seats[1].at) for run in stair.runs])
    return np.append(plan.min(axis=0), stair.bottom) - NEAR, np.append(plan.max(axis=0), stair.top) + NEAR


def _stair_bars(building: Building, stair: Stair, space: Space, settings: Settings, stated: Stated) -> list[Bar]:
    """The main bars have the first call on the room, as they have the least freedom."""
    placer, bars = Placer(stair.id, settings.materials.fy), list[Bar]()
    runs, crossed = [], 0.0
    for run in stair.runs:
        demands = Demands(stair, run, bearings(building, run))
        inset = _inset(building, stair, run, crossed, settings)
        choice, mats = _main_bars(demands, inset, space.with_bars(bars), placer, settings)
        if stated:
            choice = _as_stated(choice, stated)
            mats = MainBars(demands, choice, inset, placer, settings).placed(space.with_bars(bars))
        runs.append((demands, mats))
        bars, crossed = bars + mats.bars, choice.thickest
    for footing in stair.footings:
        bars += footing_bars(footing, space.with_bars(bars), placer, settings)
    walls = {seat.wall: (run, seat) for run in stair.runs for seat in run.seats if seat.wall}
    for wall, (run, seat) in walls.items():
        slab_top = float(run.top(seat.at - wall.width / 2))
        bars += wall_bars(building, seat, slab_top, space.with_bars(bars), placer, settings)
    for demands, mats in runs:
        bars += cross_bars(demands, mats, space.with_bars(bars), placer, settings)
    return bars


def _as_stated(choice: Choice, stated: Stated) -> Choice:
    """Both faces take the wider of the stated spacings."""
    row = Row.spaced(choice.row.first, choice.row.last, max(spacing for _, spacing in stated.values()), EDGE_SLACK)
    bottom, top = (stated[face][0] if face in stated else choice.size(face == "top") for face in ("bottom", "top"))
    return Choice(bottom, top, row)


def _inset(building: Building, stair: Stair, run: Run, crossed: float, settings: Settings) -> Array:
    """A flight that starts from a tie beam is partly buried, and has more cover.

    In a corner, the bars of the run that leaves lie inside those of the run that arrives.
    """
    inset = np.zeros(len(run.directions))
    seat = run.seats[0]
    if seat.beam and not (seat.wall or seat.in_wall) and building.member[seat.beam].kind == "tie_beam":
        db = max(size.diameter for size in settings.flooring.slab_bars)
        inset[:2] = cover.exposed(db) - slab_cover(db, settings)
    if any(one.kind == "corner" and abs(one.elevation - run.flights[0].foot[2]) < 1 for one in stair.landings):
        inset[0] = crossed
    return inset


def _main_bars(demands: Demands, inset: Array, space: Space, placer: Placer, settings: Settings) -> tuple[Choice, Mats]:
    """The lightest bars that pass where they can be placed, or else those that come nearest."""
    needs, trials = np.ones(2), list[tuple[float, Choice, Mats]]()
    for _ in range(MOST_TRIALS):
        choice = _lightest(demands, needs, settings)
        if any(choice == tried for _, tried, _ in trials):
            break
        mats = MainBars(demands, choice, inset, placer, settings).placed(space)
        failing = [check for check in main_bar_checks(demands, Placed(demands, mats.bars)) if not check.ok]
        trials.append((sum(check.ratio for check in failing), choice, mats))
        if not failing:
            break
        given = [
            size.area * choice.row.count / _needed(demands, size, top, settings)
            for top, size in enumerate((choice.bottom, choice.top))
        ]
        short = {check.id == "stair.negative_moment" for check in failing}
        needs = np.array([given[top] * MORE_EACH_TRIAL if top in short else needs[int(top)] for top in (False, True)])
    return min(trials, key=lambda trial: trial[0])[1:]


def _lightest(demands: Demands, needs: Array, settings: Settings) -> Choice:
    """`needs` multiply the steel that the bottom and the top would need if they had all their depth and anchorage."""
    half = max(demands.run.width / 2 - EDGE, 0.0)
    counts = range(Row.spaced(-half, half, SPACINGS[1]).count, Row.spaced(-half, half, SPACINGS[0]).count + 1)
    sizes = settings.flooring.slab_bars
    choices = [Choice(bottom, top, Row(-half, half, n, EDGE_SLACK)) for bottom, top, n in product(sizes, sizes, counts)]
    needed = {(size, top): needs[top] * _needed(demands, size, top, settings) for size in sizes for top in (0, 1)}

    def rank(choice: Choice) -> tuple[float, float, int]:
        count = choice.row.count
        short = max(needed[size, top] / (count * size.area) for top, size in enumerate((choice.bottom, choice.top)))
        return max(short, 1.0), count * (choice.bottom.area + choice.top.area), count

    return min(choices, key=rank)


def _needed(demands: Demands, size: BarSize, top: int, settings: Settings) -> float:
    run, fy = demands.run, settings.materials.fy
    moment = float(demands.hogging(demands.faces).max()) if top else demands.peak
    d = run.waist - slab_cover(size.diameter, settings) - size.diameter
    area = min(float(required_steel(moment, fy, demands.fc, run.width, d)), run.width * d)
    return max(area, shrinkage_ratio(fy) * run.width * run.waist)
