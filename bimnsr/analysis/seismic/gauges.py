"""The places where drift is measured, as linear functions of the node displacements."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array, csr_array, vstack

from bimnsr.analysis.model import Model
from bimnsr.analysis.seismic.blocks import Block
from bimnsr.analysis.seismic.masses import Bodies, movement
from bimnsr.analysis.seismic.storeys import FLOOR_BAND, Storeys
from bimnsr.mechanics.indices import components, grouped
from bimnsr.model.geometry import Array, Indices, Mask

SAME_HEIGHT = 100.0
FULL_HEIGHT_SHARE = 0.75  # of the storey; a shorter column says little about the storey as a whole


@dataclass(frozen=True, eq=False)
class Edges:
    """The two outermost columns under each diaphragm, across one direction. `lines` has shape (pairs, 2)."""

    lines: Indices
    joined: Indices
    storey: Indices


@dataclass(frozen=True, eq=False)
class Gauges:
    """One for each line of the storeys, then one at the mass centre of each diaphragm for each height of its columns.

    `drift` gives the drift along each of the block's axes, and `sway` the displacement of the head of each line.
    `held` marks the lines under a diaphragm, for which a mass centre may stand. `joined` gives one label to the
    diaphragms of a stepped floor, which short lengths of column tie together; its last entry is for no diaphragm.
    """

    drift: tuple[csr_array, ...]
    sway: tuple[csr_array, ...]
    height: Array
    storey: Indices
    place: Array
    at_centre: Mask
    held: Mask
    joined: Indices
    edges: tuple[Edges, ...]

    def storey_drift_ratios(self, storeys: Storeys, drifts: Array) -> Array:
        """Δcm/h of each storey: the largest of its diaphragms, and the mean of its columns where some have none."""
        ratios, lines = drifts / self.height, ~self.at_centre
        mean = np.abs(storeys.crossing @ ratios[lines]) / np.maximum(storeys.crossing.sum(axis=1), 1)
        full = self.at_centre & (self.height >= FULL_HEIGHT_SHARE * storeys.heights[self.storey])
        largest = np.zeros(len(storeys))
        np.maximum.at(largest, self.storey[full], np.abs(ratios[full]))
        loose = (storeys.crossing & ~self.held[lines]).any(axis=1) | (largest == 0)
        return np.maximum(largest, mean * loose)


def gauges_of(model: Model, block: Block, storeys: Storeys, bodies: Bodies) -> Gauges:
    nodes, lines = model.frame.nodes, storeys.lines
    foot, head = lines.nodes.T
    under, over = model.plate_of[foot], model.plate_of[head]
    body_of = np.full(len(model.plates) + 1, -1)
    body_of[bodies.plate[bodies.plate >= 0]] = np.flatnonzero(bodies.plate >= 0)
    held = np.flatnonzero(body_of[over] >= 0)
    keys = np.column_stack([over, under, (lines.height / SAME_HEIGHT).round()])[held]
    _, first, group, sizes = np.unique(keys, axis=0, return_index=True, return_inverse=True, return_counts=True)
    mean = csr_array(coo_array((1 / sizes[group], (group, np.arange(len(held)))), (len(sizes), len(held))))
    centre = bodies.at[body_of[over[held]]]
    below_centre = np.where(under[held, None] >= 0, centre, nodes[foot[held]])

    drift, sway = [], []
    for axis in block.axes:
        sway.append(movement(nodes, head, nodes[head], axis))
        at_columns = sway[-1] - movement(nodes, foot, nodes[foot], axis)
        at_centres = movement(nodes, head[held], centre, axis) - movement(nodes, foot[held], below_centre, axis)
        drift.append(csr_array(vstack([at_columns, mean @ at_centres])))
    steps = (under >= 0) & (over >= 0) & (lines.height < FLOOR_BAND)
    joined = components(len(model.plates) + 1, np.column_stack([under, over])[steps])
    gauge = np.arange(len(head) + len(first))
    return Gauges(
        tuple(drift),
        tuple(sway),
        np.concatenate([lines.height, mean @ lines.height[held]]),
        np.concatenate([lines.storey, lines.storey[held[first]]]),
        np.concatenate([nodes[head], centre[first]]),
        gauge >= len(head),
        np.isin(gauge, held),
        joined,
        tuple(_edges(storeys, held, joined[over], nodes[head, :2] @ across) for across in block.axes[::-1]),
    )


def _edges(storeys: Storeys, held: Indices, joined: Indices, across: Array) -> Edges:
    """Columns that start from different floors are paired apart. Landings between floors are left out."""
    lines = storeys.lines
    floors = storeys.floor_at(lines.z)
    on_floor = (np.abs(lines.z[:, 1] - storeys.elevations[floors[:, 1]]) < FLOOR_BAND) & (floors[:, 1] > floors[:, 0])
    held = held[on_floor[held]]
    groups = [held[group] for group in grouped(joined[held] * (len(storeys) + 1) + floors[held, 0])]
    pairs = np.array([(own[across[own].argmin()], own[across[own].argmax()]) for own in groups], np.intp).reshape(-1, 2)
    return Edges(pairs, joined[pairs[:, 0]], lines.storey[pairs[:, 0]])
