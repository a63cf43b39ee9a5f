"""The wall over and under openings: where it is, and what its strength must be (C.21.5, C.21.9.4.5, C.21.9.7)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from bimnsr.design.walls.cores import Cores
from bimnsr.design.walls.limbs import Limb, Line
from bimnsr.design.walls.loading import Loading
from bimnsr.design.walls.steel import BOTH_WAYS, strip_section, strip_strength
from bimnsr.mechanics.interaction_search import uniaxial
from bimnsr.model.building import Building
from bimnsr.model.checks import Check
from bimnsr.model.floor_plates import footprint, joined
from bimnsr.model.forces import MY, SEISMIC_CASES, VZ, Effects, P
from bimnsr.model.geometry import Array
from bimnsr.model.piers import JOINED, spandrels
from bimnsr.model.units import DEGREE, KN, KN_M, MM, MM2, MPA, NONE, Unit
from bimnsr.model.wall_shapes import cast_walls, columns_beside
from bimnsr.model.walls import Wall
from bimnsr.nsr10 import confinement, cover, flexure, seismic_beams, shear, wall_edges, walls
from bimnsr.nsr10.strength_factors import JOINT_SHEAR, SHEAR

SHALLOWEST_SILL = 200.0  # a lower one is a kerb
BEAM_SPAN = 1.0  # ln/h from which a spandrel is a beam, and not a horizontal segment of the wall


@dataclass(frozen=True, eq=False)
class Lintel:
    """A clear span from `start` to `end` on a `line`. One with no `id` is a sill, which the analysis does not load.

    `room` is how far the concrete beside it goes along the line, and `limbs` are those that it ends on.
    """

    id: str
    wall: Wall
    line: Line
    start: float
    end: float
    bottom: float
    top: float
    room: tuple[float, float]
    limbs: tuple[Limb, ...]

    @property
    def span(self) -> float:
        return self.end - self.start

    @property
    def depth(self) -> float:
        return self.top - self.bottom

    @property
    def middle(self) -> float:
        return (self.top + self.bottom) / 2

    @property
    def is_coupling(self) -> bool:
        """Whether it joins two walls in its own plane. One that ends on the face of a wall only rests in it."""
        middles = [(limb.start + limb.end) / 2 for limb in self.limbs if limb.line.parallel(self.line)]
        return any(middle < self.start for middle in middles) and any(middle > self.end for middle in middles)

    @property
    def bearings(self) -> tuple[float, float]:
        """How much concrete there is beyond each end."""
        return self.start - self.room[0], self.room[1] - self.end

    @property
    def held(self) -> tuple[bool, bool]:
        """Whether each end has a support. Over an opening that runs to the end of a wall, one has none."""
        first, last = (bearing > JOINED for bearing in self.bearings)
        return (first, last) if first or last else (True, True)

    @property
    def fc(self) -> float:
        return self.wall.concrete.fc if self.wall.concrete else 0.0


@dataclass(frozen=True, eq=False)
class Coupling:
    """A spandrel under its forces. `layers` are rows of height over its middle, area and the stress developed."""

    lintel: Lintel
    loading: Loading

    @property
    def fy(self) -> float:
        return self.loading.settings.materials.fy

    @property
    def width(self) -> float:
        return self.lintel.wall.thickness

    @property
    def area(self) -> float:
        return self.width * self.lintel.depth

    @cached_property
    def forces(self) -> Effects:
        return self.loading.on(self.lintel.id)

    @cached_property
    def vu(self) -> Array:
        return np.asarray(self.forces.magnitude[..., VZ].max(axis=1))

    @cached_property
    def ductile(self) -> bool:
        return self.loading.is_ductile(self.lintel.wall)

    @property
    def is_beam(self) -> bool:
        """Whether, without diagonals, it follows the rules of the beams of a frame."""
        return self.ductile and self.lintel.is_coupling and self.lintel.span >= BEAM_SPAN * self.lintel.depth

    @property
    def may_have_diagonals(self) -> bool:
        return self.ductile and self.lintel.is_coupling and self.lintel.span < wall_edges.FRAME_SPAN * self.lintel.depth

    @property
    def curtains(self) -> int:
        sheared = self.ductile and self.vu.max() > walls.one_curtain_shear(self.lintel.fc, self.area)
        return 2 if sheared or self.is_beam or self.width > walls.THICKEST_WITH_ONE_CURTAIN else 1

    def without_diagonals(self) -> list[Check]:
        lintel = self.lintel
        if not self.may_have_diagonals or lintel.span >= wall_edges.DIAGONAL_SPAN * lintel.depth:
            return []
        limit, row = wall_edges.shear_without_diagonals(lintel.fc, self.area), int(self.vu.argmax())
        inputs = {"fc": (lintel.fc, MPA), "Acw": (self.area, MM2), "ln": (lintel.span, MM), "h": (lintel.depth, MM)}
        return [self._check("coupling.needs_diagonals", "C.21.9.7.2", self.vu[row], limit, KN, inputs, row)]

    def bending(self, layers: Array) -> Check:
        lintel, moment = self.lintel, np.maximum(self.forces.magnitude[..., MY], 1.0)
        axial = np.stack([self.forces.low[..., P], self.forces.high[..., P]])
        strength = strip_strength(self.width, lintel.depth, lintel.fc, self.fy, layers, axial)
        side, row, station = np.unravel_index((moment / np.maximum(strength, 1e-3)).argmax(), axial.shape)
        inputs = {"Pu": (float(axial[side, row, station]), KN), "b": (self.width, MM), "h": (lintel.depth, MM)}
        inputs["As"] = (self.face_steel(layers), MM2)
        figures = moment[row, station], strength[side, row, station]
        return self._check("coupling.bending", "C.10.2", *figures, KN_M, inputs, int(row))

    def steel_limits(self, layers: Array) -> list[Check]:
        """Of a beam. The least steel is waived where there is a third more than is needed (C.10.5.3)."""
        if not self.is_beam:
            return []
        bd, steel = self.width * self.effective_depth(layers), self.face_steel(layers)
        needed = flexure.WAIVER_OF_MINIMUM * self.bending(layers).ratio * steel
        least = min(flexure.min_steel_ratio(self.lintel.fc, self.fy) * bd, needed or np.inf)
        return [
            self._check("coupling.least_steel", "C.21.5.2.1", least, steel, MM2),
            self._check("coupling.greatest_steel", "C.21.5.2.1", steel, seismic_beams.MAX_STEEL_RATIO * bd, MM2),
        ]

    def shear(self, layers: Array, av: float, spacing: float) -> Check:
        """A beam takes the shear of its probable moments (C.21.5.4), and a segment of wall that of the analysis."""
        lintel, d = self.lintel, self.effective_depth(layers)
        sway = self._moments(layers, seismic_beams.PROBABLE_STRESS) / lintel.span
        gravity = self.loading.part(lintel.id, SEISMIC_CASES, only=False).magnitude[..., VZ].max(axis=1)
        seismic, vu = self.loading.seismic & self.ductile, self.vu
        tension = np.minimum(self.forces.low[..., P].min(axis=1), 0.0) / self.area
        vc = shear.concrete_shear(lintel.fc, self.width, d) * shear.tension_factor(tension)
        if self.is_beam:
            vu = np.where(seismic, np.maximum(vu, sway + gravity), vu)
            vc = vc * ~(seismic & (sway >= seismic_beams.SWAY_SHARE_WITHOUT_CONCRETE * vu))
        vs = min(shear.steel_shear(av, self.fy, d, spacing), shear.max_steel_shear(lintel.fc, self.width, d))
        at_mn = self._moments(layers, 1.0) / lintel.span + gravity
        phi = np.where(seismic, seismic_beams.shear_factor(vc + vs, at_mn), SHEAR)
        row = int((vu / np.maximum(phi * (vc + vs), 1.0)).argmax())
        inputs = {"Av": (av, MM2), "fy": (min(self.fy, shear.MAX_STIRRUP_YIELD), MPA), "d": (d, MM), "s": (spacing, MM)}
        inputs |= {"Vs": (vs, KN), "Vc": (float(vc[row]), KN), "phi": (float(phi[row]), NONE)}
        inputs |= {"fc": (lintel.fc, MPA), "b": (self.width, MM)}
        if self.is_beam and seismic[row]:
            inputs |= {"Mpr": (sway * lintel.span / 2, KN_M), "ln": (lintel.span, MM), "Vg": (float(gravity[row]), KN)}
            inputs["Vu"] = (float(self.vu[row]), KN)
        clause = "C.21.5.4" if self.is_beam else "C.21.9.4.5" if self.ductile else "C.11.4.7"
        return self._check("coupling.shear", clause, vu[row], phi[row] * (vc[row] + vs), KN, inputs, row)

    def diagonal_shear(self, avd: float, angle: float) -> Check:
        fc, row = self.lintel.fc, int(self.vu.argmax())
        vn = wall_edges.diagonal_shear(fc, self.area, avd, self.fy, angle)
        inputs = {"Avd": (avd, MM2), "fy": (self.fy, MPA), "alpha": (angle, DEGREE), "fc": (fc, MPA)}
        inputs |= {"Acw": (self.area, MM2), "Vn": (vn, KN)}
        return self._check("coupling.diagonal_shear", "C.21.9.7.4", self.vu[row], JOINT_SHEAR * vn, KN, inputs, row)

    def stirrup_spacing(self, layers: Array, db: float, dt: float) -> float:
        d = self.effective_depth(layers)
        if self.is_beam:
            return float(seismic_beams.hinge_spacing("DES", d, db, dt))
        return min(d / 2, walls.max_spacing(self.width))

    def face_steel(self, layers: Array) -> float:
        """Of the face that has less, within a quarter of the depth."""
        areas = layers[:, 1] * layers[:, 2] / self.fy
        return min(float(areas[side * layers[:, 0] >= self.lintel.depth / 4].sum()) for side in (1, -1))

    def effective_depth(self, layers: Array) -> float:
        arms = []
        for side in (1, -1):
            own = layers[side * layers[:, 0] >= self.lintel.depth / 4]
            arms.append(abs(float(np.average(own[:, 0], weights=own[:, 1]))) if len(own) else 0.0)
        return self.lintel.depth / 2 + min(arms)

    def _moments(self, layers: Array, stress: float) -> float:
        """The sum of its nominal strengths in the two senses."""
        section = strip_section(self.width, self.lintel.depth, self.lintel.fc, layers * (1.0, 1.0, stress))
        return float(np.abs(uniaxial(section, np.ones_like, BOTH_WAYS, np.zeros(1)).moment[:, 0, 0]).sum())

    def _check(
        self,
        id: str,
        clause: str,
        demand: float,
        capacity: float,
        unit: Unit,
        inputs: dict[str, tuple[float, Unit]] | None = None,
        row: int | None = None,
    ) -> Check:
        name = "" if row is None else self.loading.names[row]
        member = self.lintel.wall.id
        return Check(id, member, clause, float(demand), float(capacity), unit, inputs or {}, name, grow="b")


def group_confinement(width: float, depth: float, fc: float, fy: float) -> float:
    """Ash / (s·bc) of a hoop round diagonal bars, with the cover of C.7.7 taken on its four sides (C.21.9.7.4(c))."""
    around = 2 * cover.slab_interior(0.0)
    return confinement.rectilinear_ratio("DES", (width + around) * (depth + around), width * depth, fc, fy)


def lintels_of(building: Building, cores: Cores) -> list[Lintel]:
    casts, found = cast_walls(building), list[Lintel]()
    storeys: dict[float, list[Limb]] = {}
    for limb in cores.stance:
        storeys.setdefault(limb.top, []).append(limb)

    def placed(id: str, wall: Wall, near: float, far: float, bottom: float, top: float) -> Iterator[Lintel]:
        columns = [footprint(c) for c in columns_beside(building, wall.top)]
        return _between_supports(id, wall, (near, far), (bottom, top), storeys.get(wall.top, []), columns)

    for spandrel in (spandrel for spandrel in spandrels(building) if spandrel.wall.id in casts):
        wall = spandrel.wall
        for lintel in placed(spandrel.id, wall, spandrel.near, spandrel.far, spandrel.bottom, spandrel.top):
            overlaid = any(_overlaps(lintel, limb.line, limb.start, limb.end) for limb in _standing_on(wall, storeys))
            top = wall.top if overlaid else spandrel.top
            found += placed(spandrel.id, wall, spandrel.near, spandrel.far, spandrel.bottom, top)
    for cast in casts.values():
        for opening in cast.wall.openings:
            if opening.bottom - cast.foot >= SHALLOWEST_SILL:
                for sill in placed("", cast.wall, opening.start, opening.end, cast.foot, opening.bottom):
                    reaching = (each for each in found if each.bottom < sill.middle < each.top)
                    found += [] if any(_overlaps(sill, e.line, e.start, e.end) for e in reaching) else [sill]
    return found


def _standing_on(wall: Wall, storeys: dict[float, list[Limb]]) -> Iterator[Limb]:
    return (limb for limbs in storeys.values() for limb in limbs if limb.foot == wall.top)


def _overlaps(lintel: Lintel, line: Line, start: float, end: float) -> bool:
    in_line = lintel.line.parallel(line) and abs(lintel.line.offset - line.offset) < lintel.wall.thickness
    return in_line and min(lintel.end, end) - max(lintel.start, start) > JOINED


def _between_supports(
    id: str,
    wall: Wall,
    along: tuple[float, float],
    heights: tuple[float, float],
    limbs: Sequence[Limb],
    columns: Sequence[shapely.Polygon],
) -> Iterator[Lintel]:
    line = Line.of(wall)
    start, end = line.span(wall, *along)
    reach = line.strip(start - 2 * JOINED, end + 2 * JOINED, wall.thickness)
    met = tuple(limb for limb in limbs if limb.plan.intersects(reach))
    solid = joined([*(limb.plan for limb in met), *(column for column in columns if column.intersects(reach))])
    axis = shapely.LineString(line.plan([(start - 1e5, 0.0), (end + 1e5, 0.0)]))
    parts = [line.local(shapely.get_coordinates(part))[:, 0] for part in shapely.get_parts(axis.intersection(solid))]
    room = [start, end]
    for low, high in ((float(s.min()), float(s.max())) for s in parts if len(s)):
        if low <= start <= high + JOINED:
            room[0], start = low, max(start, high)
        elif low - JOINED <= end <= high:
            room[1], end = high, min(end, low)
    if end - start > JOINED:
        yield Lintel(id, wall, line, start, end, *heights, (room[0], room[1]), met)
