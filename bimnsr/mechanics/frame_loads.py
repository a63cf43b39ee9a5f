"""Vertical loads along bars: what they put on the nodes, and the forces that they leave between them."""

from dataclasses import dataclass, replace
from math import factorial

import numpy as np

from bimnsr.mechanics.frame_elements import (
    AXIAL,
    BASIC_FORCES,
    MY_END,
    MY_START,
    MZ_END,
    MZ_START,
    RX,
    TWIST,
    UZ,
    FrameElements,
)
from bimnsr.mechanics.indices import ragged_range, sums
from bimnsr.model.forces import MY, MZ, VY, VZ, P, T
from bimnsr.model.geometry import Array, Indices, Mask


@dataclass(frozen=True, eq=False)
class BarLoads:
    """Downward loads of one case.

    A row of `spread` is from, to, and the intensities there per length of bar; `torque` is uniform along each row.
    A row of `point` is place and force, between the bar's ends. `at_nodes` has six components for every node.
    """

    spread_bar: Indices
    spread: Array
    torque: Array
    point_bar: Indices
    point: Array
    at_nodes: Array

    def twisting(self) -> "BarLoads":
        """The torques in the place of the forces: T follows from them as shear does from load."""
        rows = np.flatnonzero(self.torque)
        spread = np.column_stack([self.spread[rows, :2], self.torque[rows], self.torque[rows]])
        return replace(self, spread_bar=self.spread_bar[rows], spread=spread, point_bar=rows[:0], point=self.point[:0])


@dataclass(frozen=True, eq=False)
class Stations:
    """Places along the bars, sorted by bar. A point load at a station acts on it only where `beyond` is set."""

    bar: Indices
    x: Array
    beyond: Mask
    counts: Indices

    @classmethod
    def at(cls, places: Array) -> "Stations":
        """The same number of places on every bar, shape (bars, places)."""
        bars, each = places.shape
        return cls(np.repeat(np.arange(bars), each), places.ravel(), np.ones(places.size, bool), np.full(bars, each))

    @classmethod
    def spaced(cls, length: Array, counts: Indices, point_bar: Indices, point_x: Array) -> "Stations":
        """Equally spaced stations, and one on each side of every point load."""
        bar, step = ragged_range(counts)
        x = length[bar] * (step / (counts[bar] - 1))
        beyond = np.concatenate([np.zeros(len(x) + len(point_x), bool), np.ones(len(point_x), bool)])
        bar, x = np.concatenate([bar, point_bar, point_bar]), np.concatenate([x, point_x, point_x])
        if len(point_x):
            order = np.lexsort((beyond, x, bar))
            bar, x, beyond = bar[order], x[order], beyond[order]
            new = np.concatenate([[True], (np.diff(bar) != 0) | (np.diff(x) != 0) | np.diff(beyond)])
            bar, x, beyond = bar[new], x[new], beyond[new]
        return cls(bar, x, beyond, np.bincount(bar, minlength=len(length)))

    def pairs(self, bars: Indices) -> tuple[Indices, Indices]:
        """Each item of `bars` with each station of that bar."""
        item, step = ragged_range(self.counts[bars])
        return item, (np.cumsum(self.counts) - self.counts)[bars][item] + step


class LoadedBars:
    """One load case on the bars, each first taken as a simple span."""

    def __init__(self, elements: FrameElements, loads: BarLoads) -> None:
        self._elements, self._loads = elements, loads
        places = np.column_stack([elements.flexible_range, elements.length])
        integrals = _load_integrals(loads, Stations.at(places), 4).reshape(4, len(elements), 3)
        self._reactions = _simple_reactions(integrals[:, :, 2], elements.length)
        self._torques = loads.twisting()
        whole = _load_integrals(self._torques, Stations.at(elements.length[:, None]), 2)
        self._end_torques = _simple_reactions(whole, elements.length)
        self._fixed_end_forces = -np.einsum("nij,nj->ni", elements.basic_stiffness, self._deformations(integrals))
        free = elements.released[:, 0] & ~elements.released[:, 0, ::-1]
        self._fixed_end_forces[:, TWIST] = (free * self._end_torques) @ np.array([-1.0, 1.0])

    def weight_on_nodes(self) -> Array:
        """The downward load at each node, with the bars taken as simple spans."""
        ends, count = self._elements.ends.ravel(), len(self._elements.nodes)
        return sums(ends, self._reactions.ravel(), count) - self._loads.at_nodes[:, UZ]

    def node_loads(self) -> Array:
        """The equivalent loads on every degree of freedom."""
        elements, loads = self._elements, self._loads.at_nodes.copy()
        loads[:, UZ] = -self.weight_on_nodes()
        np.add.at(loads[:, RX:], elements.ends, self._end_torques[:, :, None] * elements.basis[:, None, 0])
        return loads.ravel() - elements.node_forces(self._fixed_end_forces[:, :, None])[:, 0]

    def section_forces(self, displacements: Array, stations: Stations) -> Array:
        """Forces (stations, 6) in the solved frame."""
        basic = self._elements.basic_forces(displacements)[:, :, 0] + self._fixed_end_forces
        forces = section_forces(self._elements, basic, stations)
        load, load_moment = _load_integrals(self._loads, stations, 2)
        reaction = self._reactions[stations.bar, 0]
        shear, moment = reaction - load, reaction * stations.x - load_moment
        along, across, up = self._elements.basis[:, :, 2].T
        for component, share, effect in ((P, along, shear), (VZ, up, shear), (MY, up, moment)):
            forces[:, component] += share[stations.bar] * effect
        if across.any():
            forces[:, VY] += across[stations.bar] * shear
            forces[:, MZ] += across[stations.bar] * moment
        if len(self._torques.spread):
            forces[:, T] += self._end_torques[stations.bar, 0] - _load_integrals(self._torques, stations, 1)[0]
        return forces

    def _deformations(self, integrals: Array) -> Array:
        """The end rotations of the simple spans, from the integrals of their moment over the flexible length."""
        elements, reaction = self._elements, self._reactions[:, :1]
        x, (_, second, third, fourth) = elements.flexible_range, integrals[:, :, :2]
        moment_rise = np.diff(reaction * x - second)[:, 0]
        area = np.diff(reaction * x**2 / 2 - third)[:, 0]
        at_end = np.diff(reaction * x**3 / 3 - x * third + fourth)[:, 0] / elements.length
        shares = elements.basis[:, [2, 1], 2]
        curvature = np.einsum("nab,nb->na", elements.curvature_per_moment, shares)
        shear = shares * elements.rigidities.shear_flexibility * (moment_rise / elements.length)[:, None]
        deformations = np.zeros((len(elements), BASIC_FORCES))
        deformations[:, [MY_START, MZ_START]] = curvature * (area - at_end)[:, None] - shear
        deformations[:, [MY_END, MZ_END]] = curvature * at_end[:, None] + shear
        return deformations


def start_forces(elements: FrameElements, basic: Array) -> Array:
    """The six section forces at the start of bars without span loads, from basic forces (bars, 6, cases)."""
    length = elements.length[:, None]
    forces = np.empty_like(basic)
    forces[:, [P, T, MY, MZ]] = basic[:, [AXIAL, TWIST, MY_START, MZ_START]]
    forces[:, VZ] = (basic[:, MY_END] - basic[:, MY_START]) / length
    forces[:, VY] = (basic[:, MZ_END] - basic[:, MZ_START]) / length
    return forces


def section_forces(elements: FrameElements, basic: Array, stations: Stations) -> Array:
    """Forces (stations, 6) in bars without span loads, from the basic forces (bars, 6) of one case."""
    forces = np.repeat(start_forces(elements, basic[:, :, None])[:, :, 0], stations.counts, axis=0)
    forces[:, MY] += forces[:, VZ] * stations.x
    forces[:, MZ] += forces[:, VY] * stations.x
    return forces


def _simple_reactions(integrals: Array, length: Array) -> Array:
    at_start = integrals[1] / length
    return np.column_stack([at_start, integrals[0] - at_start])


def _load_integrals(loads: BarLoads, stations: Stations, orders: int) -> Array:
    """The load integrated once, twice and so on from the start of the bar to each station."""
    totals = np.zeros((orders, len(stations.x)))
    start, end, first, last = loads.spread.T
    slope = (last - first) / np.where(end > start, end - start, 1.0)
    item, station = stations.pairs(loads.spread_bar)
    reach = np.maximum(stations.x[station] - start[item], 0)
    covered = np.minimum(reach, (end - start)[item])
    past, intensity, rise = reach - covered, first[item], slope[item] * covered
    within, power = [], np.ones(len(item))
    for order in range(1, orders + 1):
        power = power * covered / order
        within.append(power * (intensity + rise / (order + 1)))
        value = within[0]
        for inner in range(1, order):
            value = value * past / (order - inner) + within[inner]
        totals[order - 1] += np.bincount(station, value, len(stations.x))

    item, station = stations.pairs(loads.point_bar)
    past = stations.x[station] - loads.point[item, 0]
    force = loads.point[item, 1] * ((past > 0) | ((past == 0) & stations.beyond[station]))
    for order in range(orders):
        totals[order] += np.bincount(station, force * past**order / factorial(order), len(stations.x))
    return totals
