"""The independent blocks of a building, each with its seismic base and its main axes."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from bimnsr.analysis.diaphragms import SAME_ELEVATION
from bimnsr.analysis.frame import Frame
from bimnsr.analysis.model import Model
from bimnsr.analysis.seismic.spans import Spans, main_angle, spans_of
from bimnsr.mechanics.indices import components, grouped, sums
from bimnsr.model.findings import InputError
from bimnsr.model.geometry import Array, Indices, Mask
from bimnsr.model.units import M

LEAST_HEIGHT = 1000.0  # anything lower is a pedestal or a kerb of the block nearest to it
CRAWL_SPACE = 2000.0  # a floor nearer than this to the lowest support may lie at the base
FOUNDATION_STEP = 1500.0  # supports or tie beams within this of the lowest are one foundation level


@dataclass(frozen=True, eq=False)
class Block:
    """`members` include the tie beams nearest to it. `nodes` and `plates` are those above its base."""

    id: str
    members: Indices
    walls: Indices
    nodes: Indices
    plates: tuple[int, ...]
    base: float
    spans: Spans
    angle: float

    @cached_property
    def axes(self) -> Array:
        """Its two main directions in plan, as rows."""
        cos, sin = math.cos(self.angle), math.sin(self.angle)
        return np.array([[cos, sin], [-sin, cos]])


def blocks_of(model: Model) -> tuple[Block, ...]:
    """Blocks that share only supports, tie beams or a floor at the base are independent. The largest comes first."""
    frame = model.frame
    high = frame.extent[:, 1]
    ground = _base(model, np.arange(len(high)))
    buried = ground + SAME_ELEVATION  # what reaches no higher, such as the pit of a lift, is foundation
    rising = frame.is_upright | (~_is_tie(frame) & (high > buried))
    cores = [(parts, _base(model, parts)) for parts in _connected(model, rising, ground)]
    cores = [(parts, base) for parts, base in cores if high[parts].max() >= max(base + LEAST_HEIGHT, buried)]
    if not cores and (stated := model.settings.seismic.base) is not None:
        raise InputError("seismic.base_too_high", base=M.of(stated))
    cores.sort(key=lambda core: (-len(core[0]), *frame.nodes[frame.nodes_of(core[0])].min(axis=0).tolist()))
    shares = _with_foundations(frame, [parts for parts, _ in cores]) if cores else []
    return tuple(_block(model, f"S{i + 1}", shares[i], base) for i, (_, base) in enumerate(cores))


def _is_tie(frame: Frame) -> Mask:
    return np.append(frame.is_tie, np.zeros(len(frame.walls), bool))


def _connected(model: Model, rising: Mask, ground: float) -> list[Indices]:
    """Vertices are the nodes and then the parts, so that a shared support joins nothing."""
    frame = model.frame
    count, (part, node), parts = len(frame.nodes), frame.incidence.T, np.flatnonzero(rising)
    grounded = frame.is_support & (frame.nodes[:, 2] <= ground + SAME_ELEVATION)
    links = [np.column_stack([count + part, node])[rising[part] & ~grounded[node]]]
    for plate in model.plates:
        if plate.elevation > ground + SAME_ELEVATION:
            links.append(np.column_stack([plate.nodes[:-1], plate.nodes[1:]]))
    labels = components(count + len(rising), np.concatenate(links))[count + parts]
    return [parts[group] for group in grouped(labels)]


def _base(model: Model, parts: Indices) -> float:
    """The level of the tie beams that meet the parts, or else of their supports, and always below their floors."""
    if model.settings.seismic.base is not None:
        return model.settings.seismic.base
    frame = model.frame
    z, own = frame.nodes[:, 2], frame.nodes_of(parts)
    supports = z[own & frame.is_support] if (own & frame.is_support).any() else z[own].min(keepdims=True)
    ties = z[own & frame.marked(frame.ends[frame.is_tie])]
    beams = parts[~frame.is_upright[parts] & ~_is_tie(frame)[parts]]
    floors = z[own & ((model.plate_of >= 0) | frame.marked(frame.ends[beams]))]
    ceiling = floors[floors >= supports.min() + CRAWL_SPACE].min(initial=z[own].max()) - SAME_ELEVATION
    for levels in (ties[ties < ceiling], supports[supports < ceiling]):
        if len(levels):
            return float(levels[levels <= levels.min() + FOUNDATION_STEP].max())
    return float(supports.min())


def _with_foundations(frame: Frame, cores: list[Indices]) -> list[Indices]:
    """Every other part joins the block whose nodes come nearest to its middle."""
    owner, (part, node) = np.full(len(frame.extent), -1), frame.incidence.T
    for index, parts in enumerate(cores):
        owner[parts] = index
    taken, rest = owner[part] >= 0, np.flatnonzero(owner < 0)
    if len(rest):
        middles = np.column_stack([sums(part, x) / np.bincount(part) for x in frame.nodes[node].T])
        owner[rest] = owner[part[taken][KDTree(frame.nodes[node[taken]]).query(middles[rest])[1]]]
    return grouped(owner)


def _block(model: Model, name: str, parts: Indices, base: float) -> Block:
    frame, is_tie = model.frame, _is_tie(model.frame)
    members, walls = parts[parts < len(frame.members)], parts[parts >= len(frame.members)] - len(frame.members)
    above = frame.nodes[:, 2] > base + SAME_ELEVATION
    held = frame.nodes_of(parts[is_tie[parts]]) & ~frame.nodes_of(np.flatnonzero(~is_tie))
    nodes = np.flatnonzero((frame.nodes_of(parts[~is_tie[parts]]) | held) & above)
    plates = tuple(int(plate) for plate in np.unique(model.plate_of[nodes]) if plate >= 0)
    spans, planes = spans_of(frame, members[above[frame.ends[members]].all(axis=1)]), frame.walls.mesh.planes
    directions = np.concatenate([spans.direction, planes.direction[walls]])
    lengths = np.concatenate([spans.length, np.ptp(planes.s[walls], axis=1)])
    return Block(name, members, walls, nodes, plates, base, spans, main_angle(directions, lengths))
