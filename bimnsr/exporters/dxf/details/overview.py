"""An axonometric view of the frame, its walls and its footings, with hidden lines removed."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from bimnsr.exporters.drawing import layers
from bimnsr.exporters.drawing.canvas import Canvas
from bimnsr.exporters.drawing.figures import Figure, beside
from bimnsr.exporters.drawing.symbols import caption
from bimnsr.exporters.dxf.job import Job
from bimnsr.model.bodies import bodies, components
from bimnsr.model.geometry import Array, Point2

MOST_MEMBERS = 1500
LEAST_HEIGHT = 60.0
LARGEST = (560.0, 300.0)
TURN, TILT = math.radians(28), math.radians(24)
SMOOTH = math.cos(math.radians(20))  # between the sides of a round column
# The paper's x and y, and the direction towards the eye.
_VIEW = np.array(
    [
        [math.cos(TURN), -math.sin(TURN), 0.0],
        [math.sin(TURN) * math.sin(TILT), math.cos(TURN) * math.sin(TILT), math.cos(TILT)],
        [-math.sin(TURN) * math.cos(TILT), -math.cos(TURN) * math.cos(TILT), math.sin(TILT)],
    ]
)


@dataclass(frozen=True, slots=True, eq=False)
class _Face:
    """One that looks at the eye, with those of its edges that show."""

    corners: Array
    edges: Array
    normal: Array

    @property
    def tint(self) -> layers.Layer | None:
        if self.normal @ _VIEW[:, 2] > 0.7 * np.linalg.norm(self.normal):
            return None
        return layers.SHADE if self.normal[0] < 0 else layers.LIGHT_FILL


def overview(job: Job, room: Point2) -> Figure | None:
    """Nothing, where there is too little room or too much to show."""
    walls = sum(wall.structural for wall in job.building.walls)
    if room[1] < LEAST_HEIGHT or len(job.building.members) + walls > MOST_MEMBERS:
        return None
    faces = [face for prism in _prisms(job) for face in _front_faces(prism @ _VIEW.T)]
    extent = np.ptp(np.vstack([face.corners[:, :2] for face in faces]), axis=0)
    scale = float((extent / np.minimum(np.subtract(room, (100.0, 2.0)), LARGEST)).max())
    areas = shapely.make_valid([shapely.Polygon(face.corners[:, :2] / scale) for face in faces])
    edges = np.array([shapely.MultiLineString([*(face.edges[:, :, :2] / scale)]) for face in faces])
    pen = Canvas().pen
    covers = _covers(areas, [face.corners / scale for face in faces])
    for area, lines, cover in zip(areas, edges, covers, strict=True):
        if not cover.contains(area):
            pen.outline(shapely.line_merge(lines.difference(cover)), layers.SLABS)
    visible, tints = shapely.difference(areas, covers), [face.tint for face in faces]
    for tint in (layers.LIGHT_FILL, layers.SHADE):
        pen.fill(shapely.union_all(visible[[each == tint for each in tints]], grid_size=0.01).simplify(0.02), tint)
    return beside([pen.canvas.figure(), caption("VISTA DE CONJUNTO", ["Sin escala y sin losas"], 80.0)], 8.0)


def _prisms(job: Job) -> Iterator[Array]:
    """Both ends of each, shape (2, corners, 3). Beams stop at the faces of their supports."""
    for prism in bodies(job.building):
        if prism.kind in ("column", "pedestal", "footing"):
            yield prism.corners
    for part in components(job.building):
        yield from (solid.corners for solid in part.solids if part.kind != "partition" and solid.kind != "footing")
    for line in job.lines.values():
        for span in line.spans:
            for member in span.members:
                ends = line.axes.to_local(member.body_corners)
                ends[0, :, 0] = span.start if member is span.members[0] else ends[0, :, 0]
                ends[1, :, 0] = span.end if member is span.members[-1] else ends[1, :, 0]
                yield line.axes.to_outer(ends)


def _front_faces(prism: Array) -> Iterator[_Face]:
    axis = prism[1, 0] - prism[0, 0]
    if np.cross(prism[0], np.roll(prism[0], -1, axis=0)).sum(axis=0) @ axis < 0:
        prism = prism[:, ::-1]
    first, last = prism
    cap = last if axis[2] > 0 else first
    yield _Face(cap, np.stack([cap, np.roll(cap, -1, axis=0)], axis=1), axis * np.sign(axis[2]))
    normals = np.cross(np.roll(first, -1, axis=0) - first, axis)
    normals /= np.maximum(np.linalg.norm(normals, axis=1), 1e-9)[:, None]
    for i in np.flatnonzero(normals[:, 2] > 1e-3).tolist():
        j = (i + 1) % len(first)
        sides = [k for k, n in ((i, i - 1), (j, j)) if normals[n, 2] <= 1e-3 or normals[n] @ normals[i] < SMOOTH]
        edges = [first[[i, j]], last[[i, j]], *(prism[:, k] for k in sides)]
        yield _Face(np.array([first[i], first[j], last[j], last[i]]), np.array(edges), normals[i])


def _covers(areas: NDArray[np.object_], faces: list[Array]) -> list[BaseGeometry]:
    """For each face, what lies in front of it."""
    planes = np.array([np.linalg.lstsq(np.c_[face[:, :2], np.ones(len(face))], face[:, 2])[0] for face in faces])
    inner = shapely.buffer(areas, -0.02, join_style="mitre")
    ours, theirs = shapely.STRtree(inner).query(inner, "intersects")
    ours, theirs = ours[ours < theirs], theirs[ours < theirs]
    shared = shapely.intersection(inner[ours], inner[theirs])
    real = ~shapely.is_empty(shared)
    ours, theirs, points = ours[real], theirs[real], shapely.get_coordinates(shapely.centroid(shared[real]))
    ahead = ((planes[ours] - planes[theirs]) * np.c_[points, np.ones(len(points))]).sum(axis=1)
    in_front: list[list[int]] = [[] for _ in faces]
    for first, second, gap in zip(ours.tolist(), theirs.tolist(), ahead.tolist(), strict=True):
        if abs(gap) > 1e-3:
            in_front[second if gap > 0 else first].append(first if gap > 0 else second)
    outer = shapely.buffer(areas, 0.02, join_style="mitre")
    return [shapely.union_all(outer[indices]) if indices else shapely.Polygon() for indices in in_front]
