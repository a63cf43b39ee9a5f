"""How a block moves, whatever the spectrum: its modes, and its response to a unit base shear in each direction."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely
from scipy.sparse import csr_array

from bimnsr.analysis.model import Model
from bimnsr.analysis.seismic.blocks import Block
from bimnsr.analysis.seismic.frame_alone import frame_alone
from bimnsr.analysis.seismic.gauges import Gauges, gauges_of
from bimnsr.analysis.seismic.masses import Bodies, BodyGroups, Lumps, bodies_of
from bimnsr.analysis.seismic.storeys import Storeys, storeys_of
from bimnsr.analysis.seismic.system import Systems, systems_of
from bimnsr.mechanics.indices import grouped
from bimnsr.mechanics.modes import Modes, natural_modes
from bimnsr.model.geometry import Array
from bimnsr.nsr10 import drift, irregularities, lateral_force, modal, slenderness

DIRECTIONS = (0, 1)
FEWEST_MODES = 12
USUAL_MOST_MODES = 36  # more are taken only to reach the mass that A.5.4.2 asks for
MOST_MODES = 600
WANTED_MASS_SHARE = 0.99
SAME_PERIOD = 1e-7


@dataclass(frozen=True, eq=False)
class Dynamics:
    """Arrays by direction have it as their first index; displacements have it as their last."""

    model: Model
    block: Block
    storeys: Storeys
    bodies: Bodies
    gauges: Gauges
    systems: Systems
    modes: Modes

    @cached_property
    def floors(self) -> BodyGroups:
        storey = self.storeys.storey_under(self.bodies.at[:, 2])
        return BodyGroups(self.bodies, self.block.axes, storey, len(self.storeys))

    @cached_property
    def participation(self) -> Array:
        return _participation(self.bodies, self.modes)

    @property
    def mass_shares(self) -> Array:
        return self.participation**2 / self.bodies.mass.sum()

    @property
    def cu(self) -> float:
        return lateral_force.period_cap_factor(self.model.hazard.av, self.model.hazard.fv)

    @property
    def computed_periods(self) -> Array:
        """Of the mode that moves most mass in each direction."""
        return self.modes.periods[self.mass_shares.argmax(axis=1)]

    @property
    def periods(self) -> Array:
        """The T of A.4.2.1."""
        return np.minimum(self.computed_periods, self.cu * self.systems.ta)

    @cached_property
    def force_shares(self) -> Array:
        """Cvx of each body."""
        heights = self.bodies.at[:, 2] - self.block.base
        exponents = map(lateral_force.distribution_exponent, self.periods)
        return np.array([lateral_force.force_shares(self.bodies.mass, heights, k) for k in exponents])

    @cached_property
    def shear_shares(self) -> Array:
        return self.storey_sums(self.force_shares.T).T

    @cached_property
    def pushed(self) -> Array:
        """Displacements under the equivalent lateral forces of a unit base shear."""
        forces = np.zeros((3 * len(self.bodies), 2))
        for direction in DIRECTIONS:
            forces[self.bodies.rows(direction), direction] = self.force_shares[direction]
        return self.model.solver.displacements(self.bodies.inertia.movements.T @ forces)

    @cached_property
    def twisted(self) -> Array:
        """Displacements under the accidental torsion of those forces, with Ax = 1."""
        return self.twisted_by(np.ones((2, len(self.bodies))))

    @cached_property
    def without_walls(self) -> "Dynamics":
        """For the same forces on the frame alone."""
        return replace(self, model=frame_alone(self.model))

    @cached_property
    def eccentricities(self) -> Array:
        """The accidental eccentricity of each body: that of its diaphragm, or of the other nodes of its floor."""
        sizes = np.zeros((2, len(self.bodies)))
        for group in grouped(self._shifted.group):
            plate = self.bodies.plate[group[0]]
            plan = shapely.get_coordinates(self.model.plates[plate].shape) if plate >= 0 else self.bodies.at[group, :2]
            sizes[:, group] = np.ptp(plan @ self.block.axes[::-1].T, axis=0)[:, None]
        return lateral_force.ACCIDENTAL_ECCENTRICITY * sizes

    @cached_property
    def unit_drift_ratios(self) -> Array:
        """Δcm/h of each storey under a unit base shear."""
        drifts = (self.gauges.drift[j] @ self.pushed[:, j] for j in DIRECTIONS)
        return np.array([self.gauges.storey_drift_ratios(self.storeys, values) for values in drifts])

    @cached_property
    def stiffness(self) -> Array:
        drifts = self.unit_drift_ratios * self.storeys.heights
        return np.divide(self.shear_shares, drifts, out=np.zeros_like(drifts), where=drifts > 0)

    @cached_property
    def vertical_loads(self) -> Array:
        """The P of A.6.2.3 in each storey."""
        nodes = self.block.nodes[~self.model.frame.is_support[self.block.nodes]]
        storey = self.storeys.storey_under(self.model.frame.nodes[nodes, 2])
        return np.bincount(storey, self.model.weight_on_nodes[nodes], len(self.storeys))[::-1].cumsum()[::-1]

    @cached_property
    def stability(self) -> Array:
        indices = np.zeros((2, len(self.storeys)))
        for j, i in zip(*np.nonzero(self.shear_shares > 0), strict=True):
            height = self.storeys.heights[i]
            sway = self.unit_drift_ratios[j, i] * height
            indices[j, i] = drift.stability_index(self.vertical_loads[i], sway, self.shear_shares[j, i], height)
        return indices

    @cached_property
    def p_delta(self) -> Array:
        return np.array([[drift.p_delta_factor(index) for index in row] for row in self.stability])

    @cached_property
    def force_magnifiers(self) -> Array:
        """On the lateral forces of every member and support: δs (C.10.10.7), or the P-delta factor if it is more.

        A δs beyond its limit fails the storey's columns, and is cut to it so that the other forces stay readable.
        """
        cracked = self.model.settings.seismic.stiffness == "cracked"
        sway = [
            [slenderness.sway_magnifier(slenderness.factored_stability(index, cracked=cracked)) for index in row]
            for row in self.stability
        ]
        return np.maximum(np.minimum(sway, slenderness.GREATEST_MAGNIFIER), self.p_delta)

    @cached_property
    def torsion_ratios(self) -> Array:
        """The figure of 1aP and 1bP in each storey."""
        ratios = np.ones((2, len(self.storeys)))
        for j in DIRECTIONS:
            np.maximum.at(ratios[j], self.gauges.edges[j].storey, self._edge_ratios(self.gauges.drift[j], j))
        return ratios

    @cached_property
    def ax(self) -> Array:
        """Ax of each body, should there be a torsional irregularity."""
        by_floor = np.ones((2, len(self.gauges.joined)))
        for j in DIRECTIONS:
            factors = [
                lateral_force.torsion_amplification(ratio) for ratio in self._edge_ratios(self.gauges.sway[j], j)
            ]
            np.maximum.at(by_floor[j], self.gauges.edges[j].joined, factors)
        return by_floor[:, self.gauges.joined[self.bodies.plate]]

    def twisted_by(self, ax: Array) -> Array:
        groups = self._shifted
        actions = np.zeros((3, groups.count, 2))
        np.add.at(actions[2], groups.group, (self.force_shares * self.eccentricities * ax).T)
        return self.model.solver.displacements(groups.loads(actions))

    def storey_sums(self, on_bodies: Array) -> Array:
        """For each storey, the sum over the bodies above it of an array of shape (bodies, cases)."""
        on_floors = np.zeros((len(self.storeys), on_bodies.shape[1]))
        np.add.at(on_floors, self.floors.group, on_bodies)
        return on_floors[::-1].cumsum(axis=0)[::-1]

    @cached_property
    def _shifted(self) -> BodyGroups:
        keys = np.where(self.bodies.plate >= 0, len(self.storeys) + self.bodies.plate, self.floors.group)
        distinct, group = np.unique(keys, return_inverse=True)
        return BodyGroups(self.bodies, self.block.axes, group, len(distinct))

    def _edge_ratios(self, measure: csr_array, direction: int) -> Array:
        pairs = self.gauges.edges[direction].lines
        return torsion_ratios(*((measure @ state[:, direction])[pairs] for state in (self.pushed, self.twisted)))


def torsion_ratios(pushed: Array, twisted: Array) -> Array:
    """From the movements of pairs of edges, with the accidental torsion turning whichever way is worse."""
    ways = zip((pushed + twisted).tolist(), (pushed - twisted).tolist(), strict=True)
    return np.array([max(irregularities.torsion_ratio(*ends) for ends in both) for both in ways])


def dynamics_of(model: Model, block: Block, lumps: Lumps) -> Dynamics:
    storeys = storeys_of(model, block)
    bodies = bodies_of(model, block, lumps)
    gauges = gauges_of(model, block, storeys, bodies)
    modes = _significant_modes(model, bodies, min(max(3 * len(storeys), FEWEST_MODES), USUAL_MOST_MODES))
    return Dynamics(model, block, storeys, bodies, gauges, systems_of(model, block, storeys, bodies), modes)


def _participation(bodies: Bodies, modes: Modes) -> Array:
    return np.array([bodies.mass @ modes.at_masses[bodies.rows(direction)] for direction in DIRECTIONS])


def _significant_modes(model: Model, bodies: Bodies, fewest: int) -> Modes:
    """Enough for A.5.4.2 in both directions, and never half of a pair of equal periods."""
    asked = USUAL_MOST_MODES + 2
    while True:
        modes = _aligned(bodies, natural_modes(model.solver, bodies.inertia, asked))
        found = len(modes.periods)
        reached = (_participation(bodies, modes) ** 2).cumsum(axis=1).min(axis=0) / bodies.mass.sum()
        needed, wanted = (int((reached < share).sum()) + 1 for share in (modal.LEAST_MASS_SHARE, WANTED_MASS_SHARE))
        count = max(needed, min(wanted, USUAL_MOST_MODES), fewest)
        if count < found or found != asked or asked >= MOST_MODES:
            last = modes.periods[min(count, found) - 1]
            return modes.first(int((modes.periods >= last * (1 - SAME_PERIOD)).sum()))
        asked *= 2


def _aligned(bodies: Bodies, modes: Modes) -> Modes:
    """Modes of equal period can be mixed at will: turn them so that the first takes all the mass along X."""
    participation = _participation(bodies, modes)
    new_period = np.diff(modes.periods, prepend=modes.periods[0]) < -SAME_PERIOD * modes.periods
    for equal in grouped(np.cumsum(new_period)):
        if len(equal) > 1:
            turn, triangle = np.linalg.qr(participation[:, equal].T, mode="complete")
            turn[:, :2] *= np.where(triangle.diagonal() < 0, -1, 1)
            for shapes in (modes.shapes, modes.at_masses):
                shapes[:, equal] = shapes[:, equal] @ turn
    return modes
