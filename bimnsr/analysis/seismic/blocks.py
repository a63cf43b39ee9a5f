"""The independent blocks of a building, each with its seismic base and its main axes."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from bimnsr.analysis.diaphragms import SAME_ELEVATION
from bimnsr.analysis.model import Model
from bimnsr.analysis.seismic.spans import Spans, main_angle, spans_of
from bimnsr.mechanics.indices import Indices, components, grouped
from bimnsr.model.findings import InputError
from bimnsr.model.geometry import Array
from bimnsr.model.units import M

LEAST_HEIGHT = 1000.0  # anything lower is a pedestal or a kerb of the block nearest to it
CRAWL_SPACE = 2000.0  # a floor nearer than this to the lowest support may lie at the base
FOUNDATION_STEP = 1500.0  # supports or tie beams within this of the lowest are one foundation level


@dataclass(frozen=True, eq=False)
class Block:
    """`members` include the tie beams nearest to it. `nodes` and `plates` are those above its base."""

    id: str
    members: Indices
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
    z = frame.nodes[:, 2]
    ground = _base(model, np.arange(len(frame.members)))
    rising = frame.is_column | (~frame.is_tie & (z[frame.ends].max(axis=1) > ground + SAME_ELEVATION))
    cores = [(members, _base(model, members)) for members in _connected(model, np.flatnonzero(rising), ground)]
    cores = [(members, base) for members, base in cores if z[frame.ends[members]].max() >= base + LEAST_HEIGHT]
    if not cores and (stated := model.settings.seismic.base) is not None:
        raise InputError("seismic.base_too_high", base=M.of(stated))
    cores.sort(key=lambda core: (-len(core[0]), *frame.nodes[frame.ends[core[0], 0]].min(axis=0).tolist()))
    shares = _with_foundations(model, [members for members, _ in cores]) if cores else []
    return tuple(_block(model, f"S{i + 1}", shares[i], base) for i, (_, base) in enumerate(cores))


def _connected(model: Model, members: Indices, ground: float) -> list[Indices]:
    """Vertices are the nodes and then the members, so that a shared support joins nothing."""
    frame = model.frame
    count, ends = len(frame.nodes), frame.ends[members].ravel()
    grounded = frame.is_support & (frame.nodes[:, 2] <= ground + SAME_ELEVATION)
    links = [np.column_stack([count + np.repeat(np.arange(len(members)), 2), ends])[~grounded[ends]]]
    for plate in model.plates:
        if plate.elevation > ground + SAME_ELEVATION:
            links.append(np.column_stack([plate.nodes[:-1], plate.nodes[1:]]))
    labels = components(count + len(members), np.concatenate(links))[count:]
    return [members[group] for group in grouped(labels)]


def _base(model: Model, members: Indices) -> float:
    """The level of the tie beams that meet the members, or else of their supports, and always below their floors."""
    if model.settings.seismic.base is not None:
        return model.settings.seismic.base
    frame = model.frame
    z, own = frame.nodes[:, 2], frame.marked(frame.ends[members])
    supports = z[own & frame.is_support] if (own & frame.is_support).any() else z[own].min(keepdims=True)
    ties = z[own & frame.marked(frame.ends[frame.is_tie])]
    beams = members[~frame.is_column[members] & ~frame.is_tie[members]]
    floors = z[own & ((model.plate_of >= 0) | frame.marked(frame.ends[beams]))]
    ceiling = floors[floors >= supports.min() + CRAWL_SPACE].min(initial=z[own].max()) - SAME_ELEVATION
    for levels in (ties[ties < ceiling], supports[supports < ceiling]):
        if len(levels):
            return float(levels[levels <= levels.min() + FOUNDATION_STEP].max())
    return float(supports.min())


def _with_foundations(model: Model, cores: list[Indices]) -> list[Indices]:
    """Every other member joins the block whose nodes come nearest to its middle."""
    frame = model.frame
    owner = np.full(len(frame.members), -1)
    for index, members in enumerate(cores):
        owner[members] = index
    taken, rest = np.flatnonzero(owner >= 0), np.flatnonzero(owner < 0)
    if len(rest):
        _, nearest = KDTree(frame.nodes[frame.ends[taken].ravel()]).query(frame.nodes[frame.ends[rest]].mean(axis=1))
        owner[rest] = owner[taken[np.asarray(nearest) // 2]]
    return grouped(owner)


def _block(model: Model, name: str, members: Indices, base: float) -> Block:
    frame = model.frame
    above = frame.nodes[:, 2] > base + SAME_ELEVATION
    nodes = np.flatnonzero(frame.marked(frame.ends[members[~frame.is_tie[members]]]) & above)
    held = frame.marked(frame.ends[members[frame.is_tie[members]]]) & ~frame.marked(frame.ends[~frame.is_tie])
    nodes = np.union1d(nodes, np.flatnonzero(held & above))
    plates = tuple(int(plate) for plate in np.unique(model.plate_of[nodes]) if plate >= 0)
    spans = spans_of(frame, members[above[frame.ends[members]].all(axis=1)])
    return Block(name, members, nodes, plates, base, spans, main_angle(spans))
