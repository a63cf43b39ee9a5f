"""Lines that get the same bars, in the order in which they take their layers."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np

from bimnsr.design.beams.actions import Actions, Loading, worst_of
from bimnsr.design.beams.lines import Line
from bimnsr.design.beams.reinforcing.fixed import Fixed
from bimnsr.design.beams.shape import Shape
from bimnsr.design.beams.stations import Stations
from bimnsr.model.geometry import Array
from bimnsr.nsr10 import flexure, torsion
from bimnsr.settings import Settings

SIMILAR = 1.08  # the most that a line's demand for steel may grow by sharing its bars
ONE_DIRECTION = 12  # degrees
LEAST_STEEL_ARM = 0.65  # of h, so that the least steel's φMn is about its force times this


@dataclass(frozen=True, eq=False)
class Group:
    """`actions` are the worst of all its lines, and `fixed` goes with the shape's webs.

    `cuts` are the webs before which the bars end in a column, and others begin, because no lanes run through.
    """

    lines: tuple[Line, ...]
    stations: Stations
    actions: Actions
    fixed: tuple[Fixed, ...]
    settings: Settings
    cuts: frozenset[int] = frozenset()

    @property
    def shape(self) -> Shape:
        return self.stations.shape

    @property
    def fy(self) -> float:
        return self.settings.materials.fy

    @property
    def cover(self) -> float:
        detailing = self.settings.detailing
        return max(detailing.cover, detailing.tie_beam_cover) if self.shape.tie else detailing.cover


def grouped(lines: Sequence[Line], loading: Loading, fixed: dict[str, Fixed], settings: Settings) -> list[Group]:
    """Lines on columns come before those that they carry; among them, the direction that is bent most comes first."""
    ranks = _ranks(lines)
    alike: dict[Hashable, list[Line]] = {}
    for line in lines:
        own = tuple(fixed.get(id, Fixed()) for id in line.ids)
        alike.setdefault((line.shape, _bearing(line), ranks[line], own), []).append(line)
    groups = []
    for equal in alike.values():
        stations = Stations(equal[0].shape)
        actions = [loading.actions(line, stations) for line in equal]
        own = tuple(fixed.get(id, Fixed()) for id in equal[0].ids)
        for members in _clusters([_demand(stations, one) for one in actions]):
            worst = worst_of([actions[i] for i in members])
            groups.append(Group(tuple(equal[i] for i in members), stations, worst, own, settings))
    order = _order_of_directions(groups)
    return sorted(groups, key=lambda g: (ranks[g.lines[0]], order[_bearing(g.lines[0])], -len(g.shape.bays)))


def _order_of_directions(groups: Sequence[Group]) -> dict[int, int]:
    """By bearing. Those within a few degrees are one direction, and a few skew beams pass under the two main ones."""
    peaks: dict[int, list[float]] = {}
    for group in groups:
        peak = float((group.actions.moment / group.stations.sections.h).max())
        peaks.setdefault(_bearing(group.lines[0]), []).extend([peak] * len(group.lines) * len(group.shape.bays))
    main: dict[int, int] = {}
    for bearing in sorted(peaks, key=lambda bearing: (-len(peaks[bearing]), bearing)):
        near = (other for other in main.values() if abs((bearing - other + 90) % 180 - 90) <= ONE_DIRECTION)
        main[bearing] = next(near, bearing)
    directions = {one: [p for b in peaks if main[b] == one for p in peaks[b]] for one in main.values()}
    commonest = sorted(directions, key=lambda one: -len(directions[one]))[:2]
    ranked = sorted(directions, key=lambda one: (one not in commonest, -np.mean(directions[one]).round(-2), one))
    return {bearing: ranked.index(one) for bearing, one in main.items()}


def _bearing(line: Line) -> int:
    return round(math.degrees(math.atan2(line.axes.basis[0, 1], line.axes.basis[0, 0])))


def _ranks(lines: Sequence[Line]) -> dict[Line, int]:
    """How many lines lie under each. Lines that hold each other up share the last rank."""
    line_of = {id: line for line in lines for id in line.ids}
    under = {line: {line_of[s.id] for s in line.supports if s and s.id in line_of} for line in lines}
    ranks: dict[Line, int] = {}
    while waiting := [line for line in lines if line not in ranks]:
        ready = [line for line in waiting if under[line] <= ranks.keys()] or waiting
        ranks |= dict.fromkeys(ready, max(ranks.values(), default=-1) + 1)
    return ranks


def _demand(stations: Stations, actions: Actions) -> Array:
    """A measure of the steel that each face and the stirrups need at each station."""
    size = stations.sections
    least = stations.by_web(lambda web: flexure.min_steel_ratio(web.fc, 1.0)) * size.b * size.h**2 * LEAST_STEEL_ARM
    moment = np.maximum(actions.moment + actions.pull * size.h / 2, least)
    twisted = actions.torsion > torsion.threshold(size.fc, size.b, size.h)
    return np.vstack([moment, actions.shear * size.h / 2 + twisted * 2 * (least + actions.torsion)])


def _clusters(demands: list[Array]) -> list[list[int]]:
    totals = [float(demand.sum()) for demand in demands]
    clusters: list[tuple[list[int], Array]] = []
    for index in sorted(range(len(demands)), key=lambda i: -round(totals[i], -5)):
        for members, envelope in clusters:
            if np.maximum(envelope, demands[index]).sum() <= SIMILAR * totals[index]:
                members.append(index)
                np.maximum(envelope, demands[index], out=envelope)
                break
        else:
            clusters.append(([index], demands[index].copy()))
    return [sorted(members) for members, _ in clusters]
