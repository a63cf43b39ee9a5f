"""Bars cut short at the small holes of a wall."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely

from bimnsr.design.walls.limbs import Limb
from bimnsr.model.bars import Bar
from bimnsr.model.geometry import ORIGIN, as_point

SHORTEST_PIECE = 200.0


def cut_at_holes(bars: Sequence[Bar], limb: Limb, cover: float) -> list[Bar]:
    return [piece for bar in bars for piece in _cut_set(bar, limb, cover)]


def _cut_set(bar: Bar, limb: Limb, cover: float) -> Iterator[Bar]:
    """A hoop that would cross a hole is left out, and the verdict then finds the gap."""
    reach = cover + bar.size.diameter / 2 - 0.1
    holes = shapely.union_all(
        [shapely.box(h.start, h.bottom, h.end, h.top).buffer(reach, 1, join_style="mitre") for h in limb.holes]
    )
    corners = limb.line.axes.to_local(np.array(bar.points) + bar.shifts[:, None])
    inside = np.abs(corners[..., 2]).min(axis=1) < limb.thickness / 2
    met = inside & shapely.intersects(holes, shapely.linestrings(corners[..., [1, 0]]))
    edges = [-1, *np.flatnonzero(met).tolist(), bar.count]
    for first, last in pairwise(edges):
        if count := last - first - 1:
            yield replace(_moved(bar, first + 1), count=count, step=bar.step if count > 1 else ORIGIN)
        if last < bar.count and bar.role not in ("hoop", "crosstie"):
            yield from _pieces(replace(_moved(bar, last), count=1, step=ORIGIN), corners[last], holes)


def _moved(bar: Bar, copies: int) -> Bar:
    return replace(bar, points=tuple(as_point(point) for point in np.add(bar.points, bar.shifts[copies])))


def _pieces(bar: Bar, corners: np.ndarray, holes: shapely.Geometry) -> Iterator[Bar]:
    points = np.array(bar.points)
    along = np.concatenate([[0.0], np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1))])
    cuts = []
    for number in range(len(points) - 1):
        leg = shapely.LineString(corners[number : number + 2, [1, 0]])
        for part in shapely.get_parts(leg.intersection(holes)) if leg.length else ():
            shares = shapely.line_locate_point(leg, shapely.points(shapely.get_coordinates(part)), normalized=True)
            if np.size(shares):
                cuts.append(
                    along[number] + (along[number + 1] - along[number]) * np.array([shares.min(), shares.max()])
                )
    ends = [0.0, *np.ravel(sorted(cuts, key=lambda cut: cut[0])).tolist(), float(along[-1])]
    for start, end in zip(ends[::2], ends[1::2], strict=True):
        kept = [n for n in range(1, len(points) - 1) if start + 1 < along[n] < end - 1]
        places = np.column_stack([np.interp([start, *along[kept], end], along, axis) for axis in points.T])
        if end - start >= SHORTEST_PIECE:
            piece = replace(bar, points=tuple(map(as_point, places)), radii=tuple(bar.radii[n - 1] for n in kept))
            yield from [piece] if min(piece.straights) >= 0 else []
