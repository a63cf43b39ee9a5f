"""A deck as a thin plate on knife edges along its beams, and on the columns that hold it directly."""

import math
from collections import defaultdict
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely
from scipy import sparse
from shapely.geometry.base import BaseGeometry

from bimnsr.analysis.floors.decks import Deck, Load, Panel
from bimnsr.analysis.floors.envelopes import AT_TIPS, Envelope, envelope
from bimnsr.analysis.floors.heads import heads
from bimnsr.mechanics.mesh import Mesh, triangulate
from bimnsr.mechanics.plate import Plate, design_moments, factorised, rigidity
from bimnsr.mechanics.section_stiffness import section_properties
from bimnsr.model.floor_plates import footprint, joined, polygons_of
from bimnsr.model.geometry import Array, Indices, Mask, Point2, Ring
from bimnsr.model.loads import GravityCase
from bimnsr.model.members import Member
from bimnsr.model.ribs import rib_section

ELEMENTS_PER_SPAN = 12
ELEMENT_SIZES = (200.0, 500.0)
MOST_NODES = 12_000
ON_EDGE = 110.0  # a beam this near to the edge of the deck holds that edge
LOAD_SAMPLES = 200.0
RIGID = 1e4  # times the plate's own stiffness
RIB_TWIST = 0.02  # of a waffle's bending stiffness: its ribs have no torsion steel, so they are given next to none
SHEAR_ALLOWANCE = 1.15  # for the patterns of live load, and for moments that are smoothed at the nodes
LEAST_BAY = 1500.0  # columns nearer than this to one line stand on it
CYCLE = 3  # of bays in the patterns, so that two may be loaded between two that are not (C.8.11.2)
ALONG_SPAN = math.cos(math.radians(20))

Segment = tuple[Point2, Point2]


@dataclass(frozen=True, slots=True)
class _Piece:
    """A panel. `held` is the plan between its supports, and `rigidities` its 3 × 3 matrix by rows."""

    figure: BaseGeometry
    held: BaseGeometry
    rigidities: tuple[float, ...]
    loads: tuple[Load, ...]


@dataclass(frozen=True, slots=True)
class _Post:
    """A column. In a waffle it has a solid `head`, whose rigidities are `in_head`."""

    at: Point2
    outline: Ring
    stiffness: tuple[float, ...]
    head: BaseGeometry | None
    in_head: tuple[float, ...]


class _Part(NamedTuple):
    """A load that is present or absent as one: on a piece, and in a bay between the lines of the columns."""

    case: GravityCase
    piece: int = -1
    bay: tuple[int, int] = (0, 0)


@dataclass(frozen=True, eq=False)
class Field:
    """Envelopes at the nodes: `moments` mx, my and mxy, and the downward `deflections` of the gross section.

    `reactions` holds the force, and the moments that span along each axis, at each column that holds the deck.
    `lifts` are the forces on its supports at every node. `on_columns` has the reactions again, by case and by
    pattern of bays.
    """

    mesh: Mesh
    moments: Envelope
    deflections: Envelope
    reactions: Envelope
    lifts: Envelope
    on_columns: dict[GravityCase, dict[int, Array]]

    def at(self, points: Array, *values: Array) -> list[Array]:
        weights = self.mesh.interpolation(points)
        return [weights @ value for value in values]

    def shears(self, points: Array, direction: int) -> Array:
        """The factored shear per width on a section square to a direction, with every span loaded."""
        step = math.sqrt(float(self.mesh.areas.mean())) / 4
        shifts = np.array([[step, 0], [-step, 0], [0, step], [0, -step]])[:, None]
        around = self.at((points + shifts).reshape(-1, 2), self.moments.full)[0].reshape(2, 2, -1, 3)
        slopes = (around[:, 0] - around[:, 1]) / (2 * step)
        return SHEAR_ALLOWANCE * (slopes[direction, :, direction] + slopes[1 - direction, :, 2])


def bar_moments(most: Array, least: Array, direction: int) -> tuple[Array, Array]:
    """What the bottom and the top bars of a direction must resist, from the two ends of the plate's envelope."""
    twist = np.maximum(np.abs(most[:, 2:]), np.abs(least[:, 2:]))
    sagging, hogging = (design_moments(np.hstack([end[:, :2], twist]))[face] for face, end in enumerate((most, least)))
    return sagging[:, direction], hogging[:, direction]


@lru_cache(maxsize=4)
def plate_field(deck: Deck) -> Field:
    pieces = tuple(_Piece(p.figure, p.held, tuple(_rigidities(p).ravel().tolist()), p.loads) for p in deck.panels)
    lines = tuple(dict.fromkeys(line for panel in deck.panels for line in _bearing_lines(panel)))
    return _solved(pieces, lines, tuple(_post(deck, column) for column in deck.columns), deck.tip_share)


def _rigidities(panel: Panel) -> Array:
    slab = panel.slab
    if not slab.ribbed:
        return rigidity(slab.concrete.ec, slab.thickness)
    ribs = slab.rib_sizes
    inertia, _ = rib_section(ribs.spacing, ribs.topping, ribs.width, slab.thickness)
    return slab.concrete.ec * inertia / ribs.spacing * np.diag([1.0, 1.0, RIB_TWIST])


def _bearing_lines(panel: Panel) -> list[Segment]:
    """A panel that is told to span one way does not rest on the beams beside it, as the frame is not loaded so."""
    lines = [(a, b) for a, b in panel.supports if math.dist(a, b)]
    if panel.span is not None:
        lines = [(a, b) for a, b in lines if abs((b - a) @ panel.span) < ALONG_SPAN * math.dist(a, b)] or lines
    return [((float(a[0]), float(a[1])), (float(b[0]), float(b[1]))) for a, b in lines]


def turning_stiffness(deck: Deck, column: Member) -> Array:
    """Of a column and the one over it, about the deck's two axes, with their far ends fixed (C.8.11.1)."""
    total = np.zeros((2, 2))
    for storey in (column, *filter(None, [deck.storeys_above.get(column.end)])):
        section, axes = section_properties(storey.section), storey.axes.basis[1:, :2] @ deck.turn
        inertia = np.array([[section.iy, -section.iyz], [-section.iyz, section.iz]])
        total += 4 * storey.concrete.ec / storey.length * axes.T @ inertia @ axes
    return total


def _post(deck: Deck, column: Member) -> _Post:
    stiffness = tuple(turning_stiffness(deck, column).ravel().tolist())
    ring = shapely.get_coordinates(footprint(column).simplify(20.0))[:-1] @ deck.turn
    x, y = (np.array(column.end[:2]) @ deck.turn).round(3).tolist()
    return _Post(
        (x, y),
        tuple((a, b) for a, b in ring.round(3).tolist()),
        stiffness,
        heads(deck).get(column),
        tuple(rigidity(deck.slab.concrete.ec, deck.slab.thickness).ravel().tolist()),
    )


@lru_cache(maxsize=32)
def _solved(pieces: tuple[_Piece, ...], lines: tuple[Segment, ...], posts: tuple[_Post, ...], tips: float) -> Field:
    region = max(polygons_of(joined(piece.figure for piece in pieces)), key=lambda part: part.area)
    drawn = [shapely.LineString(line) for line in lines]
    edge = region.boundary.buffer(ON_EDGE)
    inner = [line for line in drawn if not edge.covers(line)]
    inner += [shapely.LineString(shapely.get_coordinates(post.head)) for post in posts if post.head]
    places = np.array([shapely.shortest_line(region, shapely.Point(post.at)).coords[0] for post in posts])
    mesh = triangulate(
        region,
        _element_size(pieces, region),
        inner,
        np.vstack([places.reshape(-1, 2), *(_rim(region, post) for post in posts)]),
    )
    owners = _owners(mesh, pieces)
    rigidities = np.array([piece.rigidities for piece in pieces])[owners]
    for post in (post for post in posts if post.head):
        rigidities[shapely.contains_xy(post.head, *mesh.nodes[mesh.triangles].mean(axis=1).T)] = post.in_head
    plate = Plate(mesh, rigidities.reshape(-1, 1, 3, 3))
    rigid = RIGID * max(piece.rigidities[0] for piece in pieces)

    tops = np.array([np.linalg.norm(mesh.nodes - place, axis=1).argmin() for place in places], dtype=np.intp)
    on_lines = _nodes_on(mesh, region, drawn)
    stiffness = plate.stiffness + _clamps(mesh, pieces, drawn, on_lines, rigid)
    for post, head in zip(posts, tops.tolist(), strict=True):
        stiffness = stiffness + _column_head(mesh, region, post, head, rigid)
    parts = _forces(mesh, pieces, owners, posts)
    at_tips = _at_tips(mesh, pieces, owners, tips)
    cases, loads = [*(part.case for part in parts), AT_TIPS], plate.loads(-np.column_stack([*parts.values(), at_tips]))
    free = np.setdiff1d(np.arange(len(loads)), 3 * np.concatenate([tops, *on_lines]))
    motion = np.zeros_like(loads)
    motion[free] = factorised(sparse.csc_array(stiffness)[free][:, free]).solve(loads[free])

    turning = np.array([post.stiffness for post in posts]).reshape(-1, 2, 2)
    about = turning @ motion[3 * tops[:, None] + (1, 2)]
    lifts = (stiffness @ motion - loads)[0::3]
    reactions = np.stack([lifts[tops], about[:, 1], -about[:, 0]], axis=-1).transpose(1, 0, 2)
    moments, deflections, held, lifted = (
        envelope(cases, effect) for effect in (plate.moments(motion), -motion[0::3].T, reactions, lifts.T)
    )
    return Field(mesh, moments, deflections, held, lifted, _by_pattern(list(parts), reactions))


def _by_pattern(parts: list[_Part], reactions: Array) -> dict[GravityCase, dict[int, Array]]:
    found: dict[GravityCase, dict[int, Array]] = defaultdict(dict)
    for part, own in zip(parts, reactions, strict=False):
        pattern = part.bay[0] % CYCLE + CYCLE * (part.bay[1] % CYCLE)
        found[part.case][pattern] = found[part.case].get(pattern, 0.0) + own
    return dict(found)


def _element_size(pieces: tuple[_Piece, ...], region: BaseGeometry) -> float:
    largest = max((part for piece in pieces for part in polygons_of(piece.figure)), key=lambda figure: figure.area)
    size = float(
        np.clip(2 * shapely.maximum_inscribed_circle(largest, 50.0).length / ELEMENTS_PER_SPAN, *ELEMENT_SIZES)
    )
    return max(size, math.sqrt(region.area / MOST_NODES))


def _owners(mesh: Mesh, pieces: tuple[_Piece, ...]) -> Indices:
    centres = shapely.points(mesh.nodes[mesh.triangles].mean(axis=1))
    return shapely.STRtree([piece.figure for piece in pieces]).nearest(centres)


def _nodes_on(mesh: Mesh, region: BaseGeometry, lines: list[shapely.LineString]) -> list[Indices]:
    """For each line, the nodes on it and those of the deck's edge beside it."""
    points = np.asarray(shapely.points(mesh.nodes))
    tree, on_edge = shapely.STRtree(points), np.asarray(shapely.dwithin(region.boundary, points, 1.0))
    found = []
    for line in lines:
        near = np.sort(tree.query(line, "dwithin", ON_EDGE))
        exact = shapely.dwithin(line, points[near], 1.0)
        found.append(near[exact] if exact.sum() > 1 else near[exact | on_edge[near]])
    return found


def _clamps(
    mesh: Mesh, pieces: tuple[_Piece, ...], lines: list[shapely.LineString], nodes: list[Indices], rigid: float
) -> sparse.csr_array:
    """A cantilever with no panel behind it is built into its beam."""
    size = 3 * len(mesh.nodes)
    matrix = sparse.lil_array((size, size))
    tree = shapely.STRtree([piece.figure for piece in pieces])
    for line, held in zip(lines, nodes, strict=True):
        beside = [pieces[index] for index in tree.query(line.centroid, "dwithin", ON_EDGE)]
        if all(piece.held.buffer(-ON_EDGE / 2).is_empty for piece in beside):
            axis = np.diff(np.array(line.coords), axis=0)[0] / line.length
            for node in held.tolist():
                matrix[3 * node + 1 : 3 * node + 3, 3 * node + 1 : 3 * node + 3] = rigid * np.outer(axis, axis)
    return sparse.csr_array(matrix)


def _rim(region: BaseGeometry, post: _Post) -> Array:
    """The corners of the slab over a column."""
    corners = shapely.get_coordinates(shapely.Polygon(post.outline).intersection(region))
    return np.unique(corners[np.linalg.norm(corners - post.at, axis=1) > ON_EDGE / 2], axis=0)


def _column_head(mesh: Mesh, region: BaseGeometry, post: _Post, head: int, rigid: float) -> sparse.csr_array:
    """The slab over a column turns with it as a body, against the column's own stiffness."""
    ring = _rim(region, post)
    size, arms = 3 * len(mesh.nodes), ring - mesh.nodes[head]
    own = sparse.eye_array(3, size, k=3 * head)
    matrix = own.T @ sparse.csr_array(np.pad(np.reshape(post.stiffness, (2, 2)), (1, 0))) @ own
    if len(ring):
        lifts = sparse.kron(mesh.interpolation(ring), np.array([[1.0, 0.0, 0.0]]))
        gaps = lifts - sparse.csr_array(np.column_stack([np.ones(len(ring)), arms[:, 1], -arms[:, 0]])) @ own
        matrix = matrix + gaps.T @ gaps * (rigid / RIGID * 100 / max(float((arms**2).sum(axis=1).max()), 1.0))
    return sparse.csr_array(matrix)


def _forces(mesh: Mesh, pieces: tuple[_Piece, ...], owners: Indices, posts: tuple[_Post, ...]) -> dict[_Part, Array]:
    """Downward, at the nodes: all the dead load together, and each variable load on each panel and bay apart."""
    parts: dict[_Part, Array] = {}
    bays = _bays(mesh, posts)
    for number, piece in enumerate(pieces):
        for load in piece.loads:
            forces = _nodal(mesh, owners == number, load)
            if load.case in ("D", "G"):
                found = {_Part(load.case): forces}
            else:
                found = {_Part(load.case, number, bay): forces * share for bay, share in bays.items()}
            parts |= {part: parts.get(part, 0.0) + own for part, own in found.items() if own.any()}
    return parts


def _bays(mesh: Mesh, posts: tuple[_Post, ...]) -> dict[tuple[int, int], Array]:
    """The share of each node's load that lies in each bay. One panel may be drawn over many."""
    centres, numbers = mesh.nodes[mesh.triangles].mean(axis=1), []
    for axis in (0, 1):
        lines: list[float] = []
        for place in sorted(post.at[axis] for post in posts):
            lines += [place] * (not lines or place - lines[-1] >= LEAST_BAY)
        numbers.append(np.searchsorted(lines, centres[:, axis]))
    bays, whole = np.column_stack(numbers), _areas(mesh, np.ones(len(centres), bool))
    return {(i, j): _areas(mesh, (bays == (i, j)).all(axis=1)) / whole for i, j in np.unique(bays, axis=0).tolist()}


def _at_tips(mesh: Mesh, pieces: tuple[_Piece, ...], owners: Indices, share: float) -> Array:
    """Twice a uniform load bends the root of a cantilever as that load does at the tip."""
    forces = np.zeros(len(mesh.nodes))
    for number, piece in enumerate(pieces):
        if share and not piece.held.buffer(ON_EDGE).covers(piece.figure):
            dead = sum(_nodal(mesh, owners == number, load) for load in piece.loads if load.case == "D")
            forces += 2 * share * dead * ~shapely.intersects_xy(piece.held, *mesh.nodes.T)
    return forces


def _nodal(mesh: Mesh, triangles: Mask, load: Load) -> Array:
    return load.value * (_areas(mesh, triangles) if load.figure is None else _spread(mesh, load.figure))


def _areas(mesh: Mesh, triangles: Mask) -> Array:
    """What each node takes of some triangles."""
    thirds = np.repeat(mesh.areas[triangles] / 3, 3)
    return np.bincount(mesh.triangles[triangles].ravel(), thirds, len(mesh.nodes)).astype(float)


def _spread(mesh: Mesh, figure: BaseGeometry) -> Array:
    x0, y0, x1, y1 = figure.bounds
    xs, ys = (np.linspace(a, b, 2 * math.ceil((b - a) / LOAD_SAMPLES) + 1)[1::2] for a, b in ((x0, x1), (y0, y1)))
    grid = np.stack(np.meshgrid(xs, ys), axis=-1).reshape(-1, 2)
    inside = grid[shapely.contains_xy(figure, *grid.T)]
    points = inside if len(inside) else shapely.get_coordinates(figure.representative_point())
    return np.asarray(mesh.interpolation(points).sum(axis=0)) * figure.area / len(points)
