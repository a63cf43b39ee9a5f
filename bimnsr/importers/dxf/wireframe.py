"""A 3D model of centre lines: upright lines are columns, the others beams, and faces are walls and slabs."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely
from scipy.spatial import KDTree

from bimnsr.importers.dxf import labels, outlines
from bimnsr.importers.dxf.alignment import dominant_angle
from bimnsr.importers.dxf.axes import read_axes
from bimnsr.importers.dxf.outlines import SLOPPY, outline_of, tidy
from bimnsr.importers.dxf.shapes import WALLS, Drawing, Role, Shape, motion
from bimnsr.importers.dxf.stacking import own_frame, placement
from bimnsr.importers.dxf.storeys import USUAL_HEIGHT
from bimnsr.importers.dxf.units import Evidence
from bimnsr.importers.dxf.vocabulary import Vocabulary
from bimnsr.importers.dxf.walls import LINE_THICKNESS
from bimnsr.importers.parts import Parts, Plate, Stick
from bimnsr.model.building import Level
from bimnsr.model.findings import info, warning
from bimnsr.model.geometry import Array, Point
from bimnsr.model.members import MemberKind
from bimnsr.model.sections import Circle, Rect, Section
from bimnsr.model.underlays import Underlay
from bimnsr.model.walls import Wall, WallMaterial

UPRIGHT = math.sin(math.radians(60))
MIN_COLUMNS = 3
MIN_SIZE, MAX_SIZE = 100.0, 3000.0
LINE_ROLES: tuple[Role | None, ...] = (None, "column", "beam", "tie_beam")


def _lines(shapes: Sequence[Shape]) -> tuple[Array, list[Shape]]:
    owners = [shape for shape in shapes for _ in shape.points[1:]]
    pieces = [np.stack([shape.points[:-1], shape.points[1:]], axis=1) for shape in shapes]
    return np.concatenate(pieces or [np.empty((0, 2, 3))]), owners


def _upright(lines: Array) -> np.ndarray:
    steps = lines[:, 1] - lines[:, 0]
    return np.abs(steps[:, 2]) > UPRIGHT * np.linalg.norm(steps, axis=1)


def _is_face(shape: Shape) -> bool:
    return shape.closed and (shape.filled or shape.role != "beam") and shape.role != "column"


def wireframe_evidence(drawing: Drawing) -> Evidence:
    """The height of the columns, if the drawing is a wireframe: they stand well apart, and beams meet their tops."""
    lines = _lines([shape for shape in drawing.having(*LINE_ROLES) if not _is_face(shape)])[0]
    columns, beams = lines[_upright(lines)], lines[~_upright(lines)]
    if len(columns) < MIN_COLUMNS or sum(shape.closed for shape in drawing.having("column")) >= MIN_COLUMNS:
        return []
    height = float(np.median(np.ptp(columns[:, :, 2], axis=1)))
    feet = np.unique((columns[:, 0, :2] / height).round(2), axis=0) * height
    tops = columns[:, :, 2].max(axis=1)
    floors = np.unique((np.concatenate([beams[:, :, 2].ravel(), columns[:, :, 2].ravel()]) / height).round(2)) * height
    storey = float(np.median(np.diff(floors))) if len(floors) > 1 else height
    spacing = float(np.median(outlines.neighbours(KDTree(feet), feet, 2)[0][:, 1]))
    met = len(beams) and np.mean(np.abs(tops[:, None] - np.unique(beams[:, :, 2])[:2000]).min(axis=1) < 0.2 * storey)
    if not (met >= 0.5 and 0.3 * storey < spacing < math.inf):
        return []
    return [(min(height, max(storey, spacing / 2)), USUAL_HEIGHT, 1.0), (spacing, 1.5 * USUAL_HEIGHT, 1.0)]


def read_wireframe(drawing: Drawing, unit: float, name: str, vocabulary: Vocabulary) -> Parts:
    scaled = drawing.moved(motion(scale=unit))
    members = [shape for shape in scaled.having(*LINE_ROLES) if not _is_face(shape)]
    lines = _lines(members)[0]
    matrix = own_frame(dominant_angle(members), lines[_upright(lines)][:, 0, :2])
    model = scaled.moved(matrix)
    sticks = _sticks([shape for shape in model.having(*LINE_ROLES) if not _is_face(shape)], vocabulary)
    faces = [shape for shape in model.having(None, *WALLS, "slab") if _is_face(shape)]
    walls = sorted(filter(None, map(_wall, faces)), key=lambda wall: (wall.bottom, wall.start, wall.end))
    plates = [plate for shape in faces if shape.role == "slab" or shape.filled for plate in _plates(shape)]
    used = {part.source_id for parts in (sticks, walls, plates) for part in parts}
    findings = [info("drawing.wireframe")]
    if concrete := [wall.source_id for wall in walls if wall.material == "concrete"]:
        findings.append(warning("drawing.walls_concrete").about(source_ids=concrete))
    if bare := [wall.source_id for wall in walls if not _sizes(wall.name)]:
        findings.append(warning("drawing.wall_lines", thickness=LINE_THICKNESS).about(source_ids=bare))
    if skipped := [
        shape.source for shape in model.shapes if shape.source not in used and shape.role not in ("axis", "ignore")
    ]:
        findings.append(warning("drawing.wireframe_skipped").about(source_ids=skipped))
    heights = sorted({point[2] for stick in sticks if stick.kind == "column" for point in (stick.start, stick.end)})
    return Parts(
        name=name,
        levels=tuple(Level(labels.elevation_name(z), z) for z in heights),
        axes=tuple(axis for axis in read_axes(model) if axis.name),
        sticks=tuple(sticks),
        plates=tuple(sorted(plates, key=lambda plate: (plate.top, plate.outline.outer))),
        walls=tuple(replace(wall, id=f"M{count}") for count, wall in enumerate(walls, 1)),
        placement=placement(matrix),
        underlays=tuple(_underlay(model, z) for z in heights),
        findings=tuple(findings),
    )


def _point(point: Array) -> Point:
    return (*tidy(point[:2]), round(float(point[2]), 1) + 0.0)


def _sticks(shapes: Sequence[Shape], vocabulary: Vocabulary) -> list[Stick]:
    lines, owners = _lines(shapes)
    upright = _upright(lines)
    base = lines[upright][:, :, 2].min()
    sticks = []
    for line, is_column, shape in zip(lines, upright.tolist(), owners, strict=True):
        start, end = sorted(map(_point, line), key=lambda point: (point[2] * is_column, point))
        grounded = max(start[2], end[2]) <= base + SLOPPY
        # Unnamed lines on the ground are as likely a plan that the model was traced over.
        if math.dist(start, end) >= MIN_SIZE and not (grounded and shape.role is None and not _section(shape.layer)):
            kind: MemberKind = "column" if is_column else "tie_beam" if grounded else "beam"
            stick = Stick(kind, start, end, _section(shape.layer), hangs=not is_column, source_id=shape.source)
            sticks.append(replace(stick, material=vocabulary.material(shape.layer)))
    return sorted(sticks, key=lambda stick: (stick.end[2], stick.kind, stick.start, stick.end))


def _sizes(layer: str) -> list[float]:
    """The sizes that end a layer's name, in m, cm or mm: `C_0.60_0.60`, `V30x40`, `MURO 200`."""
    numbers = [float(number.replace(",", ".")) for number in re.findall(r"\d{1,4}(?:[.,]\d{1,4})?", layer)]
    sizes = [
        round(number * (1000 if number < 3 and number % 1 else 10 if number < 150 else 1), 1) for number in numbers
    ]
    return [size for size in sizes if MIN_SIZE <= size <= MAX_SIZE][-2:]


def _section(layer: str) -> Section | None:
    match _sizes(layer):
        case [b, h]:
            return Rect(b, h)
        case [d] if re.search(r"(?<![a-z])[dø][-_= ]?\d", layer.lower()):
            return Circle(d)
    return None


def _wall(shape: Shape) -> Wall | None:
    bottom, top = _point(shape.points.min(axis=0))[2], _point(shape.points.max(axis=0))[2]
    steps = shape.plan[:, None] - shape.plan[None, :8]
    first, last = np.unravel_index(np.argmax(np.hypot(steps[..., 0], steps[..., 1])), steps.shape[:2])
    start, end = sorted([tidy(shape.plan[first]), tidy(shape.plan[last])])
    length = math.dist(start, end)
    if min(top - bottom, length) < MIN_SIZE or shapely.MultiPoint(shape.plan).convex_hull.area > SLOPPY * length:
        return None
    thickness = (_sizes(shape.layer) or [LINE_THICKNESS])[-1]
    material: WallMaterial = "masonry" if shape.role == "structural_masonry" else "concrete"
    return Wall("", start, end, bottom, top, thickness, material, True, name=shape.layer, source_id=shape.source)


def _plates(shape: Shape) -> list[Plate]:
    if np.ptp(shape.points[:, 2]) > SLOPPY:
        return []
    thickness = next(iter(_sizes(shape.layer)[-1:]), None)
    top = _point(shape.points[0])[2]
    return [Plate(outline_of(a.polygon), top, thickness, source_id=a.source) for a in outlines.closed_areas([shape])]


def _underlay(model: Drawing, z: float) -> Underlay:
    level = (shape for shape in model.shapes if abs(shape.points[:, 2].max() - z) <= SLOPPY)
    return Underlay(
        z, tuple(sorted(tuple(map(tidy, shape.plan)) for shape in level if np.ptp(shape.plan, axis=0).any()))
    )
