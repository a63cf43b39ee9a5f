"""The design as the viewer reads it. Lengths are millimetres from the middle of the building."""

import math
from collections.abc import Hashable, Iterable, Sequence

import numpy as np
import shapely
from numpy.typing import ArrayLike

from bimnsr.catalogue import Message
from bimnsr.exporters.drawing.bar_sketches import is_transverse
from bimnsr.exporters.elements import KINDS, Element, elements, level_names
from bimnsr.exporters.results import Json
from bimnsr.exporters.schedule.bill import ROLES
from bimnsr.model.analysis import Structure
from bimnsr.model.bars import Bar
from bimnsr.model.bodies import bodies, components
from bimnsr.model.checks import Check
from bimnsr.model.design import Design
from bimnsr.model.findings import Finding
from bimnsr.model.geometry import Array, Point
from bimnsr.model.prisms import Prism
from bimnsr.model.utilisation import is_strength, utilisation

CHORD_TURN = math.radians(46)
ROUND_SIDES = 24
MOST_MODES = 12
# Faces in one plane flicker through each other, so some bodies are drawn this much larger or smaller.
PROUD = {"column": 3.0, "pedestal": 3.0, "slab": -3.0, "joist": -6.0}


class _Table:
    """What is repeated is stored once, and referred to by its index."""

    def __init__(self) -> None:
        self.indices: dict[Hashable, int] = {}

    def index(self, item: Hashable) -> int:
        return self.indices.setdefault(item, len(self.indices))


def scene(design: Design, title: str) -> Json:
    building, listed = design.building, elements(design)
    nodes = np.array([*building.at_node, *(end for part in components(building) for end in (part.start, part.end))])
    origin = ((nodes.min(axis=0) + nodes.max(axis=0)) / 2).round()
    index = {name: number for number, name in enumerate(listed)}
    checks: dict[str, list[Check]] = {}
    for check in design.checks:
        checks.setdefault(check.member if check.member in index else "", []).append(check)
    meshes: dict[str, list[str]] = {}
    for mesh in building.meshes:
        meshes.setdefault(mesh.host, []).append(f"{mesh.size.name}, {mesh.mass_kg:.1f} kg")
    kinds, words, shapes = _Table(), _Table(), _Shapes()

    def rows(own: Iterable[Check]) -> list[list[object]]:
        return [
            _check(check, kinds, words) for check in sorted(own, key=lambda c: (c.ok, not is_strength(c), -c.ratio))
        ]

    levels = [name for name in level_names(building) if any(e.level == name for e in listed.values())]
    return {
        "title": title,
        "passes": design.passes,
        "levels": levels,
        "kinds": {kind: name for kind, name in KINDS.items() if any(e.kind == kind for e in listed.values())},
        "elements": [
            _element(design, element, origin)
            | {"level": levels.index(element.level), "ratio": _ratio(utilisation(own)) if own else None}
            | {"checks": rows(own), "meshes": meshes.get(element.id, [])}
            for element in listed.values()
            for own in [checks.get(element.id, [])]
        ],
        "globalChecks": rows(checks.get("", ())),
        "prisms": [_prism(prism, index[prism.element], origin) for prism in _solids(design) if prism.element in index],
        "bars": [[index[bar.host], *shapes.placed(bar, origin)] for bar in design.bars],
        "shapes": shapes.shapes,
        "structures": [_structure(structure, index, origin) for structure in design.analysis.structures],
        "findings": [_finding(finding, index, origin) for finding in design.findings],
        "checkKinds": list(kinds.indices),
        "words": list(words.indices),
    }


def _whole(values: ArrayLike) -> list[int]:
    return np.rint(values).astype(int).ravel().tolist()


def _ratio(ratio: float) -> float:
    """Rounded up, so that a ratio that fails never reads as 1."""
    return math.ceil(round(ratio * 100, 7)) / 100


def _element(design: Design, element: Element, origin: Array) -> Json:
    described: Json = {key: getattr(element, key) for key in ("id", "kind", "mark", "size", "name")}
    described["kg"] = round(sum(bar.mass_kg for bar in design.bars_of.get(element.id, ())), 1)
    if member := design.building.member.get(element.id):
        axes = member.body_axes
        described["axes"] = [_whole(axes.origin - origin), *axes.basis.round(5).tolist(), round(member.length)]
    return described


def _check(check: Check, kinds: _Table, words: _Table) -> list[object]:
    kind = kinds.index((Message(check.id).text("es"), check.clause, check.unit.label))
    values = (check.unit.of(check.demand), check.unit.of(check.capacity))
    demand, capacity = (float(f"{value:.4g}") if math.isfinite(value) else None for value in values)
    storey = check.member if check.id.startswith("seismic.") else ""
    return [
        kind,
        demand,
        capacity,
        _ratio(check.ratio),
        words.index(" · ".join(filter(None, [storey, check.combination]))),
    ]


def _solids(design: Design) -> list[Prism]:
    """A floor that has no body of its own, such as a light roof, is shown by its outline and depth."""
    prisms = list(bodies(design.building))
    known = {prism.element for prism in prisms}
    bare = (slab for slab in design.building.slabs if slab.id not in known)
    return prisms + [Prism.upright(s.id, "slab", s.outline, s.elevation - s.thickness, s.elevation) for s in bare]


def _prism(prism: Prism, element: int, origin: Array) -> Json:
    """The corners of its first section, ring after ring, and the triangles that fill that section."""
    rings: list[Sequence[tuple[float, float]]] = [prism.section.outer, *prism.section.holes]
    if prism.radius:
        rings = [rings[0][:: max(len(rings[0]) // ROUND_SIDES, 1)]]
    corners = [corner for ring in rings for corner in ring]
    if len(rings) == 1 and prism.convex:
        cap = [number for second in range(1, len(corners) - 1) for number in (0, second, second + 1)]
    else:
        numbers = {corner: number for number, corner in enumerate(corners)}
        triangles = shapely.constrained_delaunay_triangles(shapely.make_valid(shapely.Polygon(rings[0], rings[1:])))
        each = shapely.get_coordinates(triangles).reshape(-1, 4, 2)[:, :3].tolist()
        cap = [numbers[x, y] for t in each if all((x, y) in numbers for x, y in t) for x, y in t]
    proud, plan = PROUD.get(prism.kind, 0.0), np.array(corners)
    plan += proud * np.sign(plan - plan.mean(axis=0))
    return {
        "element": element,
        "points": _whole(prism.axes.to_outer(np.insert(plan, 0, prism.start - proud, axis=1)) - origin),
        "rings": [len(ring) for ring in rings],
        "sweep": _whole(prism.axes.basis[0] * (prism.end - prism.start + 2 * proud)),
        "cap": cap,
    }


class _Shapes:
    """Bars that differ only in their place share one path."""

    def __init__(self) -> None:
        self.shapes: list[Json] = []
        self._known = _Table()

    def placed(self, bar: Bar, origin: Array) -> list[float]:
        """Its shape, its first point, its count and its step."""
        x0, y0, z0 = bar.points[0]
        corners = tuple((round(x - x0), round(y - y0), round(z - z0)) for x, y, z in bar.points)
        if (number := self._known.index((bar.mark, bar.role, corners))) == len(self.shapes):
            self.shapes.append(
                {
                    "mark": bar.mark,
                    "size": bar.size.name,
                    "role": ROLES.get(bar.role, "Barra"),
                    "diameter": bar.size.diameter,
                    "length": bar.length,
                    "tie": is_transverse(bar),
                    "path": _whole(bar.path(CHORD_TURN) - bar.points[0]),
                }
            )
        return [number, *_whole(bar.points[0] - origin), bar.count, *(round(value, 2) for value in bar.step)]


def _structure(structure: Structure, index: dict[str, int], origin: Array) -> Json:
    """Each floor of a mode has its movement along the building's X and Y, and its rotation about its `centre`."""
    cos, sin = math.cos(structure.angle), math.sin(structure.angle)
    centres = []
    for storey in structure.storeys:
        floors = sorted(structure.diaphragms, key=lambda floor: abs(floor.elevation - storey.top))
        level = [floor for floor in floors if floor.elevation == floors[0].elevation]
        centre = np.average([f.centre for f in level], 0, [f.mass or 1e-9 for f in level]) if level else origin[:2]
        centres.append(_whole(np.append(centre, storey.top) - origin))
    return {
        "id": structure.id,
        "elements": [index[member] for member in (*structure.members, *structure.walls) if member in index],
        "base": round(structure.base - origin[2]),
        "centres": centres,
        "modes": [
            {
                "period": round(mode.period, 3),
                "shares": [round(100 * share) for share in mode.mass_shares],
                "shape": [
                    [float(f"{v:.4g}") for v in (cos * x - sin * y, sin * x + cos * y, r)] for x, y, r in mode.shape
                ],
            }
            for mode in structure.modes[:MOST_MODES]
        ],
    }


def _finding(finding: Finding, index: dict[str, int], origin: Array) -> Json:
    place: Point | None = finding.place
    return {
        "severity": finding.severity,
        "text": finding.message.text("es"),
        "elements": [index[member] for member in finding.members if member in index],
        "place": _whole(place - origin) if place else None,
    }
