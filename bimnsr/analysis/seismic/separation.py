"""The distance from each block to the others and to the lot line (A.6.5)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely
from shapely import GeometryCollection, LineString

from bimnsr.analysis.seismic.drift import Drifts
from bimnsr.analysis.seismic.storeys import FLOOR_BAND
from bimnsr.model.checks import Check, Verdict, governing
from bimnsr.model.findings import Finding, InputError, info, warning
from bimnsr.model.geometry import Array
from bimnsr.model.seismic import Separation
from bimnsr.model.units import MM, NONE, M
from bimnsr.nsr10.drift import setback_share

CLEARLY_APART = 3  # times the required gap, beyond which two blocks are no neighbours


@dataclass(frozen=True, eq=False)
class SwayingBlock:
    drifts: Drifts

    @property
    def id(self) -> str:
        return self.drifts.shaking.dynamics.block.id

    @property
    def floors(self) -> list[tuple[str, float]]:
        storeys = self.drifts.shaking.dynamics.storeys
        return list(zip(storeys.names, storeys.elevations[1:].tolist(), strict=True))

    def outline_at(self, elevation: float) -> GeometryCollection:
        """The concrete in plan near an elevation."""
        low, high, shapes = self._parts
        return GeometryCollection(list(shapes[(low - FLOOR_BAND < elevation) & (elevation < high + FLOOR_BAND)]))

    def sway(self, elevation: float, normal: Array) -> float:
        dynamics = self.drifts.shaking.dynamics
        by_axis = [np.interp(elevation, dynamics.storeys.elevations, [0, *row]) for row in self.drifts.displacements]
        return float(np.linalg.norm(dynamics.block.axes @ normal * by_axis))

    @cached_property
    def _parts(self) -> tuple[Array, Array, Array]:
        dynamics = self.drifts.shaking.dynamics
        frame, members = dynamics.model.frame, dynamics.block.members
        members = members[frame.marked(dynamics.block.nodes)[frame.ends[members]].any(axis=1) & ~frame.is_tie[members]]
        members = members[~frame.is_strip[members]]
        plates = [dynamics.model.plates[index] for index in dynamics.block.plates]
        mesh, walls = frame.walls.mesh, dynamics.block.walls
        level = np.reshape([[plate.elevation] * 2 for plate in plates], (-1, 2))
        z = np.concatenate([frame.nodes[frame.ends[members], 2], mesh.extent[walls], level])
        corners = [frame.members[index].body_corners[:, :, :2].reshape(-1, 2) for index in members]
        faces = mesh.planes.thickness[walls, None] / 2 * mesh.planes.direction[walls, ::-1] * [1, -1]
        corners += list(np.hstack([mesh.planes.ends[walls] + side * faces[:, None] for side in (1, -1)]))
        owners = np.repeat(np.arange(len(corners)), [len(points) for points in corners])
        bodies = np.asarray(shapely.convex_hull(shapely.multipoints(np.concatenate(corners), indices=owners)))
        return z.min(axis=1), z.max(axis=1), np.array([*bodies, *(plate.shape for plate in plates)])


def separations(block: SwayingBlock, blocks: Sequence[SwayingBlock]) -> tuple[tuple[Separation, ...], Verdict]:
    joints = [joint for other in blocks if other is not block for joint in _joints(block, other)]
    setbacks, findings = _setbacks(block)
    both = joints + setbacks
    return tuple(record for record, _ in both), Verdict(governing(check for _, check in both if check), findings)


def _joints(block: SwayingBlock, other: SwayingBlock) -> Iterator[tuple[Separation, Check | None]]:
    """At each floor, the sum of both displacements across the joint."""
    for level, elevation in block.floors:
        outline, facing = block.outline_at(elevation), other.outline_at(elevation)
        if outline.is_empty or facing.is_empty:
            continue
        near, far = shapely.get_coordinates(shapely.shortest_line(outline, facing))
        gap = float(np.linalg.norm(far - near))
        normals = [(far - near) / gap] if gap else list(np.eye(2))
        own, its = max(((block.sway(elevation, n), other.sway(elevation, n)) for n in normals), key=sum)
        if gap <= CLEARLY_APART * (own + its) + FLOOR_BAND:
            inputs, place = {"δ1": (own, MM), "δ2": (its, MM)}, (float(near[0]), float(near[1]), elevation)
            check = Check(
                "seismic.joint", f"{block.id}/{level}", "A.6.5.1", own + its, gap, MM, inputs, other.id, place
            )
            yield Separation(other.id, level, own + its, gap), check


def _setbacks(block: SwayingBlock) -> tuple[list[tuple[Separation, Check | None]], tuple[Finding, ...]]:
    """Until the project says what stands next door, the least setback of the table is only compared and reported."""
    dynamics = block.drifts.shaking.dynamics
    options, lot = dynamics.model.settings.seismic, dynamics.model.building.lot
    count, zone = len(dynamics.storeys), dynamics.model.hazard.zone
    share = setback_share(zone, count, options.neighbours or "apart")
    most = share if options.neighbours else setback_share(zone, count, "unaligned")
    if not most:
        return [], (info("seismic.no_setback", structure=block.id),)
    values = {"structure": block.id, "least": share * dynamics.systems.height, "most": most * dynamics.systems.height}
    if lot is None:
        return [], (info("seismic.no_lot", **values),)
    if beyond := [side for side in options.street_sides if side > len(lot.outer)]:
        raise InputError("seismic.no_such_side", side=beyond[0], count=len(lot.outer))
    sides = enumerate(pairwise([*lot.outer, lot.outer[0]]), 1)
    shared = [LineString(side) for number, side in sides if number not in options.street_sides]
    rows: list[tuple[Separation, Check | None]] = []
    for level, elevation in block.floors if shared else ():
        height = elevation - dynamics.block.base
        gap = float(shapely.distance(block.outline_at(elevation), shared).min())
        inputs = {"k": (share, NONE), "h": (height, M)}
        check = Check("seismic.setback", f"{block.id}/{level}", "A.6.5.2", share * height, gap, MM, inputs)
        rows.append((Separation("", level, share * height, gap), check if options.neighbours else None))
    return rows, () if options.neighbours or not shared else (warning("seismic.neighbours_unknown", **values),)
