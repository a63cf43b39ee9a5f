"""A deck as a thin plate on knife edges along its beams, and on the columns that hold it directly."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely
from scipy import sparse
from shapely.geometry.base import BaseGeometry

from bimnsr.design.floors.decks import Deck, Load, Panel
from bimnsr.design.floors.envelopes import AT_TIPS, Envelope, envelope
from bimnsr.design.floors.sections import rib_section
from bimnsr.mechanics.mesh import Indices, Mesh, triangulate
from bimnsr.mechanics.plate import Plate, design_moments, factorised, rigidity
from bimnsr.model.floor_plates import footprint, joined, polygons_of
from bimnsr.model.geometry import Array, Point2, Ring
from bimnsr.model.members import Member
from bimnsr.model.sections import area

ELEMENTS_PER_SPAN = 12
ELEMENT_SIZES = (200.0, 500.0)
MOST_NODES = 12_000
ON_EDGE = 110.0  # a beam this near to the edge of the deck holds that edge
LOAD_SAMPLES = 200.0
RIGID = 1e4  # times the plate's own stiffness
RIB_TWIST = 0.02  # of a waffle's bending stiffness: its ribs have no torsion steel, so they are given next to none
SHEAR_ALLOWANCE = 1.15  # for the patterns of live load, and for moments that are smoothed at the nodes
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
    at: Point2
    outline: Ring
    stiffness: float


@dataclass(frozen=True, eq=False)
class Field:
    """Envelopes at the nodes: `moments` mx, my and mxy, and the downward `deflections` of the gross section.

    `reactions` holds the force, and the moments that span along each axis, at each column that holds the deck.
    `lifts` are the forces on its supports at every node.
    """

    mesh: Mesh
    moments: Envelope
    deflections: Envelope
    reactions: Envelope
    lifts: Envelope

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


def columns_under(deck: Deck) -> list[Member]:
    return list(dict.fromkeys(column for panel in deck.panels for column in panel.columns))


@lru_cache(maxsize=4)
def plate_field(deck: Deck) -> Field:
    pieces = tuple(_Piece(p.figure, p.held, tuple(_rigidities(p).ravel().tolist()), p.loads) for p in deck.panels)
    lines = tuple(dict.fromkeys(line for panel in deck.panels for line in _bearing_lines(panel)))
    return _solved(pieces, lines, tuple(_post(deck, column) for column in columns_under(deck)), deck.tip_share)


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


def _post(deck: Deck, column: Member) -> _Post:
    storeys = [column, *filter(None, [deck.storeys_above.get(column.end)])]
    stiffness = sum(
        4 * c.concrete.ec * area(c.section) * max(c.section.b, c.section.h) ** 2 / 12 / c.length for c in storeys
    )
    ring = shapely.get_coordinates(footprint(column).simplify(20.0))[:-1] @ deck.turn
    x, y = (np.array(column.end[:2]) @ deck.turn).round(3).tolist()
    return _Post((x, y), tuple((a, b) for a, b in ring.round(3).tolist()), stiffness)


@lru_cache(maxsize=32)
def _solved(pieces: tuple[_Piece, ...], lines: tuple[Segment, ...], posts: tuple[_Post, ...], tips: float) -> Field:
    region = max(polygons_of(joined(piece.figure for piece in pieces)), key=lambda part: part.area)
    drawn = [shapely.LineString(line) for line in lines]
    inner = [line for line in drawn if not region.boundary.buffer(ON_EDGE).covers(line)]
    places = np.array([shapely.shortest_line(region, shapely.Point(post.at)).coords[0] for post in posts])
    mesh = triangulate(region, _element_size(pieces, region), inner, places)
    owners = _owners(mesh, pieces)
    plate = Plate(mesh, np.array([piece.rigidities for piece in pieces]).reshape(-1, 1, 3, 3)[owners])
    rigid = RIGID * max(piece.rigidities[0] for piece in pieces)

    heads = np.array([np.linalg.norm(mesh.nodes - place, axis=1).argmin() for place in places], dtype=np.intp)
    on_lines = _nodes_on(mesh, region, drawn)
    stiffness = plate.stiffness + _clamps(mesh, pieces, drawn, on_lines, rigid)
    for post, head in zip(posts, heads.tolist(), strict=True):
        stiffness = stiffness + _column_head(mesh, region, post, head, rigid)
    cases, forces = _forces(mesh, pieces, owners, tips)
    loads = plate.loads(-forces)
    free = np.setdiff1d(np.arange(len(loads)), 3 * np.concatenate([heads, *on_lines]))
    motion = np.zeros_like(loads)
    motion[free] = factorised(sparse.csc_array(stiffness)[free][:, free]).solve(loads[free])

    turning = np.array([post.stiffness for post in posts])[:, None]
    lifts = (stiffness @ motion - loads)[0::3]
    reactions = np.stack([lifts[heads], turning * motion[3 * heads + 2], -turning * motion[3 * heads + 1]], axis=-1)
    effects = (plate.moments(motion), -motion[0::3].T, reactions.transpose(1, 0, 2), lifts.T)
    return Field(mesh, *(envelope(cases, effect) for effect in effects))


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


def _column_head(mesh: Mesh, region: BaseGeometry, post: _Post, head: int, rigid: float) -> sparse.csr_array:
    """The slab over a column turns with it as a body, against the column's own stiffness."""
    ring = np.array(post.outline)
    ring = np.vstack([ring, (ring + np.roll(ring, 1, axis=0)) / 2])
    ring = ring[shapely.dwithin(region, shapely.points(ring), 1.0)]
    size, arms = 3 * len(mesh.nodes), ring - mesh.nodes[head]
    own = sparse.eye_array(3, size, k=3 * head)
    matrix = own.T @ sparse.diags_array([0.0, post.stiffness, post.stiffness]) @ own
    if len(ring):
        lifts = sparse.kron(mesh.interpolation(ring), np.array([[1.0, 0.0, 0.0]]))
        gaps = lifts - sparse.csr_array(np.column_stack([np.ones(len(ring)), arms[:, 1], -arms[:, 0]])) @ own
        matrix = matrix + gaps.T @ gaps * (rigid / RIGID * 100 / max(float((arms**2).sum(axis=1).max()), 1.0))
    return sparse.csr_array(matrix)


def _forces(mesh: Mesh, pieces: tuple[_Piece, ...], owners: Indices, tips: float) -> tuple[list[str], Array]:
    """Downward, at the nodes: all the dead load together, and each variable load on each panel apart."""
    columns: dict[tuple[str, int], Array] = {}
    for number, piece in enumerate(pieces):
        own = owners == number
        whole = np.bincount(mesh.triangles[own].ravel(), np.repeat(mesh.areas[own] / 3, 3), len(mesh.nodes))
        for load in piece.loads:
            forces = load.value * (whole if load.figure is None else _spread(mesh, load.figure))
            key = (load.case, -1 if load.case in ("D", "G") else number)
            columns[key] = columns.get(key, 0.0) + forces
            if load.case == "D" and tips and not piece.held.buffer(ON_EDGE).covers(piece.figure):
                # Twice a uniform load bends the root of a cantilever as that load does at the tip.
                beyond = ~shapely.intersects_xy(piece.held, *mesh.nodes.T)
                columns[AT_TIPS, -1] = columns.get((AT_TIPS, -1), 0.0) + 2 * tips * forces * beyond
    return [case for case, _ in columns], np.column_stack(list(columns.values()))


def _spread(mesh: Mesh, figure: BaseGeometry) -> Array:
    x0, y0, x1, y1 = figure.bounds
    xs, ys = (np.linspace(a, b, 2 * math.ceil((b - a) / LOAD_SAMPLES) + 1)[1::2] for a, b in ((x0, x1), (y0, y1)))
    grid = np.stack(np.meshgrid(xs, ys), axis=-1).reshape(-1, 2)
    inside = grid[shapely.contains_xy(figure, *grid.T)]
    points = inside if len(inside) else shapely.get_coordinates(figure.representative_point())
    return np.asarray(mesh.interpolation(points).sum(axis=0)) * figure.area / len(points)
