"""Slabs, voids, stairs, footings and rooms: what a plan draws as areas."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely import LineString, MultiPoint, Polygon, STRtree
from shapely.geometry.base import BaseGeometry

from bimnsr.importers.dxf import labels, outlines
from bimnsr.importers.dxf.outlines import SLOPPY, SQUARE_METRE, Area
from bimnsr.importers.dxf.shapes import WALLS, Drawing, Shape, Text, lengths, segments
from bimnsr.importers.dxf.strips import Strip
from bimnsr.importers.dxf.vocabulary import Vocabulary
from bimnsr.model.findings import Finding, warning
from bimnsr.model.floors import SlabSystem
from bimnsr.model.geometry import Array

MIN_SLAB = 1.0 * SQUARE_METRE
MIN_VOID = 0.04 * SQUARE_METRE
MIN_FOOTING = 0.2 * SQUARE_METRE
MIN_FOOTING_SIDE, MIN_FOOTING_DEPTH, MAX_FOOTING_DEPTH = 400.0, 150.0, 2500.0
FOOTING_LETTERS = ("z", "zp", "zc", "ze", "zapata", "f", "footing", "s", "sapata", "h")
MIN_STAIR, MAX_STAIR = 2 * SQUARE_METRE, 80 * SQUARE_METRE
MIN_CROSS = 500.0
CORNER_REACH = 350.0  # from the end of a cross to the lines of the opening that it marks
BEAM_REACH = 600.0  # from the end of a beam drawn to a face, to the centre line that it meets
MAX_TREAD, MIN_TREAD_LENGTH, MIN_TREADS = 450.0, 600.0, 6
MAX_LABEL_WORDS = 12
MAX_ROOM_WORDS = 4

Build = tuple[SlabSystem | None, float | None]  # the system and the thickness


@dataclass(frozen=True, slots=True, eq=False)
class PlanSlab:
    area: Area
    system: SlabSystem | None = None
    thickness: float | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Named:
    """A footing with its mark and thickness, or a room with its name and use."""

    area: Area
    name: str = ""
    thickness: float | None = None
    use: str = ""


def centre_lines(strips: Sequence[Strip]) -> Array:
    return np.array([[strip.start, strip.end] for strip in strips]).reshape(-1, 2, 2)


def panels(beams: Sequence[Strip], edges: Sequence[Shape] = ()) -> list[Polygon]:
    """The faces between beams and slab edges."""
    lines = np.concatenate([centre_lines(beams), segments(edges)[0]])
    return [face for face in outlines.faces(lines, BEAM_REACH) if face.area > MIN_VOID]


def read_slabs(
    drawing: Drawing, beams: Sequence[Strip], voids: Sequence[Area], vocabulary: Vocabulary
) -> tuple[list[PlanSlab], list[Finding]]:
    shapes = drawing.having("slab")
    notes = [(text, build) for text in drawing.texts if (build := _build(text, vocabulary))]
    closed = [area for area in outlines.closed_areas(shapes) if area.polygon.area >= MIN_SLAB]
    areas = outlines.outermost([*closed, *(a for a in outlines.enclosed_areas(shapes) if a.polygon.area >= MIN_SLAB)])
    if not areas:
        areas = _within_beams(shapes, beams, [text for text, _ in notes])
    outer = STRtree([area.polygon.exterior.buffer(SLOPPY) for area in areas])
    inner = outlines.outermost(area for area in closed if not len(outer.query(area.polygon.exterior, "within")))
    free = [build for text, build in notes if not any(_holds(area.polygon, text) for area in areas)]
    marks = [area.polygon.centroid for area in voids] + [shapely.Point(t.at[:2]) for t, _ in notes]
    bare = [area.source for area in inner if not any(area.polygon.contains(mark) for mark in marks)]
    slabs, findings = [], [warning("drawing.slab_inner_outline").about(source_ids=bare)] * bool(bare)
    for area in areas:
        own = [(text, build) for text, build in notes if _holds(area.polygon, text)]
        builds = [build for _, build in own] or free or [(None, labels.thickness(shapes[0].layer) if shapes else None)]
        if single := _agreed(builds):
            slabs.append(PlanSlab(area, *single))
        else:
            slabs += _divided(area, own, [*(a.polygon for a in inner), *panels(beams, shapes)])
            findings.append(warning("drawing.slab_labels_differ").about(source_ids=[text.source for text, _ in own]))
    return slabs, findings


def _build(text: Text, vocabulary: Vocabulary) -> Build | None:
    says, system = vocabulary.labels.found(text.words), vocabulary.systems.best(text.words)
    if len(text.words.split()) > MAX_LABEL_WORDS or (says.keys() - {"slab"} and "slab" not in says):
        return None
    marked = labels.label(text.words).letters in ("l", "e", "h", "s") and "=" in text.words
    of_slab = system or "slab" in says or (marked and vocabulary.role(text.layer) == "slab")
    thickness = labels.thickness(text.words) if of_slab else None
    return (system, thickness) if system or thickness else None


def _agreed(builds: Sequence[Build]) -> Build | None:
    systems, thicknesses = {system for system, _ in builds if system}, {size for _, size in builds if size}
    return (
        None
        if len(systems) > 1 or len(thicknesses) > 1
        else (min(systems, default=None), min(thicknesses, default=None))
    )


def _holds(polygon: Polygon, text: Text) -> bool:
    return bool(shapely.contains_xy(polygon, *text.at[:2]))


def _within_beams(edges: Sequence[Shape], beams: Sequence[Strip], notes: Sequence[Text]) -> list[Area]:
    """Where only the free edges are drawn, or only a label, the beams close the outline."""
    framed = shapely.union_all(panels(beams))
    whole = outlines.polygons(shapely.union_all(panels(beams, edges)))
    if not notes and sum(part.area for part in whole) < framed.area + MIN_SLAB:
        return []
    source = min([edge.source for edge in edges] + [note.source for note in notes], default="")
    return [Area(Polygon(part.exterior), source) for part in whole if part.area >= MIN_SLAB]


def _divided(area: Area, notes: Sequence[tuple[Text, Build]], cells: Sequence[Polygon]) -> list[PlanSlab]:
    """The thickest build holds for the slab, and each other for the outline or panel that its label is in."""
    main = max((build for _, build in notes), key=lambda build: (build[1] or 0.0, build[0] or ""), default=(None, None))
    rest: BaseGeometry = area.polygon
    slabs = []
    for text, build in sorted(notes, key=lambda note: note[0].at.round().tolist()):
        cell = next((cell for cell in cells if _holds(cell, text)), None)
        if build != main and cell and not any(other == main and _holds(cell, note) for note, other in notes):
            slabs += [PlanSlab(Area(part, text.source), *build) for part in outlines.polygons(cell & rest)]
            rest = rest - cell
    return [PlanSlab(Area(part, area.source), *main) for part in outlines.polygons(rest)] + slabs


def read_voids(drawing: Drawing, beams: Sequence[Strip], vocabulary: Vocabulary) -> list[Area]:
    shapes = drawing.having("void")
    words = [
        text
        for text in drawing.texts
        if len(text.words.split()) <= MAX_ROOM_WORDS and "void" in vocabulary.labels.found(text.words)
    ]
    areas = outlines.closed_areas(shapes) + outlines.enclosed_areas(shapes) + _crosses(shapes)
    areas += crossed_openings(drawing)
    if words:
        unnamed = _crosses(drawing.having(None)) + outlines.closed_areas(drawing.having("slab"))
        unnamed += [Area(panel, "") for panel in panels(beams)]
        floor = max((area.polygon.area for area in unnamed), default=0.0)
        for text in words:
            around = [area for area in unnamed if _holds(area.polygon, text) and area.polygon.area < floor]
            if around and not any(area.polygon.distance(shapely.Point(text.at[:2])) < 2 * BEAM_REACH for area in areas):
                areas.append(Area(min(around, key=lambda area: area.polygon.area).polygon, text.source))
    return outlines.outermost(area for area in areas if area.polygon.area >= MIN_VOID)


def crossed_openings(drawing: Drawing) -> list[Area]:
    """Openings that are marked by a cross on the layers of slabs or beams."""
    edges = outlines.line_tree(segments(drawing.having("slab", "beam", *WALLS))[0])
    return [
        cross
        for cross in _crosses(drawing.having("slab", "beam"))
        if all(_bordered(LineString(side), edges) for side in pairwise(cross.polygon.exterior.coords))
    ]


def without_crosses(shapes: Sequence[Shape], openings: Sequence[Area]) -> list[Shape]:
    middles = shapely.MultiPoint([opening.polygon.centroid for opening in openings])

    def is_diagonal(shape: Shape) -> bool:
        line = LineString(shape.plan)
        at_middle = len(shape.points) == 2 and shapely.dwithin(middles, line.centroid, 4 * SLOPPY)
        return bool(at_middle) and any(
            shapely.dwithin(shapely.multipoints(o.polygon.exterior.coords), shapely.points(shape.plan), SLOPPY).all()
            for o in openings
        )

    return [shape for shape in shapes if not (openings and is_diagonal(shape))]


def _bordered(side: LineString, edges: STRtree) -> bool:
    """A cross marks an opening when lines run along its sides; the arrows of a two-way slab have none."""
    probes = shapely.line_interpolate_point(side, [0.3, 0.7], normalized=True)
    return len(set(edges.query(probes, "dwithin", min(CORNER_REACH, side.length / 8))[0].tolist())) == len(probes)


def _crosses(shapes: Sequence[Shape]) -> list[Area]:
    """The quadrilaterals whose two diagonals are drawn."""
    lines, owners = segments(shapes)
    sizes = lengths(lines)
    long = np.flatnonzero(sizes >= MIN_CROSS)
    found = []
    for pair in sorted(KDTree(lines[long].mean(axis=1)).query_pairs(4 * SLOPPY)):
        i, j = long[list(pair)]
        hull = MultiPoint([*lines[i], *lines[j]]).convex_hull
        if (
            isinstance(hull, Polygon)
            and math.isclose(sizes[i], sizes[j], rel_tol=0.1)
            and hull.area > 0.1 * sizes[i] ** 2
        ):
            found.append(Area(hull, min(owners[i].source, owners[j].source)))
    return found


def read_stairs(shapes: Sequence[Shape]) -> list[Area]:
    """The extent of each group of lines that has treads or an outline."""
    lines = np.array([LineString(shape.plan) for shape in shapes], dtype=object)
    areas = []
    for group in outlines.clusters(lines, MAX_TREAD):
        hull = shapely.GeometryCollection(list(lines[group])).convex_hull
        own = [shapes[index] for index in group]
        outlined = any(area.polygon.area > hull.area / 2 for area in outlines.closed_areas(own))
        if isinstance(hull, Polygon) and MIN_STAIR <= hull.area <= MAX_STAIR and (outlined or _has_treads(own)):
            areas.append(Area(hull, min(shape.source for shape in own)))
    return outlines.outermost(areas)


def _has_treads(shapes: Sequence[Shape]) -> bool:
    return int((lengths(segments(shapes)[0]) >= MIN_TREAD_LENGTH).sum()) >= MIN_TREADS


def read_footings(drawing: Drawing) -> list[Named]:
    shapes = drawing.having("footing")
    drawn = outlines.closed_areas(shapes) + outlines.enclosed_areas(shapes)
    areas = outlines.outermost(area for area in drawn if area.polygon.area >= MIN_FOOTING)
    tree = STRtree([area.polygon for area in areas])
    marks: dict[int, str] = {}
    depths: dict[int, float] = {}
    for text in sorted(drawing.texts, key=lambda text: text.words):
        found = labels.label(text.words, least=MIN_FOOTING_SIDE)
        if found.letters not in FOOTING_LETTERS:
            continue
        depth = found.sizes[2] if len(found.sizes) == 3 else labels.thickness(text.words) if "=" in text.words else None
        for index in tree.query_nearest(shapely.Point(text.at[:2]), max_distance=2 * BEAM_REACH).tolist()[:1]:
            if not found.mark.isalpha():
                marks.setdefault(index, found.mark)
            if depth and MIN_FOOTING_DEPTH <= depth <= MAX_FOOTING_DEPTH:
                depths.setdefault(index, depth)
    return [Named(area, marks.get(index, ""), depths.get(index)) for index, area in enumerate(areas)]


def read_rooms(texts: Sequence[Text], cells: Sequence[Polygon], vocabulary: Vocabulary) -> list[Named]:
    """The cells that hold the name of one use, and no other."""
    named = [
        (text, use)
        for text in sorted(texts, key=lambda text: text.words)
        if len(text.words.split()) <= MAX_ROOM_WORDS and (use := vocabulary.rooms.best(text.words))
    ]
    rooms = []
    for cell in cells if named else ():
        inside = [(text, use) for text, use in named if _holds(cell, text)]
        if len({use for _, use in inside}) == 1:
            text, use = inside[0]
            rooms.append(Named(Area(cell, text.source), " ".join(text.words.split()), use=use))
    return rooms
