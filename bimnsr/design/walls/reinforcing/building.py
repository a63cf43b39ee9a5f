"""The steel of all walls: first what passes the openings, then the level bars round it, then the vertical ones."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

import numpy as np
import shapely

from bimnsr.design.walls.boundaries import yields
from bimnsr.design.walls.cores import Core, cores_of
from bimnsr.design.walls.limbs import Limb
from bimnsr.design.walls.lintels import Coupling, Lintel, lintels_of
from bimnsr.design.walls.loading import Loading
from bimnsr.design.walls.reinforcing.anchors import anchors
from bimnsr.design.walls.reinforcing.bases import bases_at
from bimnsr.design.walls.reinforcing.choices import Choice
from bimnsr.design.walls.reinforcing.choosing import Chooser
from bimnsr.design.walls.reinforcing.diagonals import diagonals_for
from bimnsr.design.walls.reinforcing.flats import LimbFlats, rounded_up
from bimnsr.design.walls.reinforcing.holes import cut_at_holes
from bimnsr.design.walls.reinforcing.layout import Layout, opening_bar
from bimnsr.design.walls.reinforcing.levels import Flat, stacked
from bimnsr.design.walls.reinforcing.lintel_bars import FACE_COVER, LintelBars
from bimnsr.design.walls.reinforcing.meshes import meshes_of
from bimnsr.design.walls.reinforcing.rooms import Room
from bimnsr.design.walls.reinforcing.space import Layer, Space, plan_of
from bimnsr.design.walls.reinforcing.splices import Joint
from bimnsr.design.walls.reinforcing.through_bars import Passage, Row, free_width, lanes_for, run_together
from bimnsr.design.walls.reinforcing.uprights import Upright, in_sets
from bimnsr.design.walls.steel import bond_distances, lap_length, level_lap
from bimnsr.model.analysis import Analysis
from bimnsr.model.bars import Bar
from bimnsr.model.building import Building
from bimnsr.model.findings import Finding
from bimnsr.model.floor_plates import footprint
from bimnsr.model.wall_shapes import cast_walls, columns_beside
from bimnsr.settings import Settings

MESH_ANCHOR = 200.0  # what a bar that ties a mesh to a roof has beyond its lap
ODD_SPACING = 75.0
SHAFT = 100.0  # a piece of bar that is taller than this, and shorter in plan, cannot be stepped over


def reinforce(
    building: Building, analysis: Analysis, settings: Settings, placed: Sequence[Bar], stated: Choice | None = None
) -> tuple[Building, tuple[Bar, ...], tuple[Finding, ...]]:
    """The building with the meshes of its walls, and their bars. A wall that has no forces gets none, and fails.

    With `stated` steel, every wall has that web, and its first edge at each end and junction.
    """
    if not cast_walls(building):
        return building, (), ()
    walls = _Walls(building, Loading(cores_of(building), analysis, settings), placed, stated)
    meshes = [mesh for layout in walls.layouts for mesh in meshes_of(layout, walls.loading, walls.layout_of)]
    meshed = replace(building, meshes=(*building.meshes, *meshes)) if meshes else building
    return meshed, tuple(walls.bars()), ()


class _Walls:
    def __init__(self, building: Building, loading: Loading, placed: Sequence[Bar], stated: Choice | None) -> None:
        self.building, self.loading, self.settings = building, loading, loading.settings
        self.footings = {id: cast.footing for id, cast in cast_walls(building).items() if cast.footing}
        cores = [core for core in loading.cores.all if loading.has_forces(core)]
        self.layouts = list(Chooser(cores, loading, self.footings, stated).settle().values())[::-1]
        self.layout_of = {limb: layout for layout in self.layouts for limb in layout.core.limbs}
        self.flats = {
            limb: LimbFlats(limb, layout, loading, self.footings.get(limb.wall.id))
            for limb, layout in self.layout_of.items()
        }
        self.lintels = lintels_of(building, loading.cores)
        self.space = Space()
        self.space.add_bars(_of_columns_in(cores, building, placed))
        self.level = {layout: list(self._level_bars(layout)) for layout in self.layouts}

    def bars(self) -> list[Bar]:
        bars = [bar for lintel in self.lintels for bar in self._lintel_bars(lintel)]
        bars = run_together(bars, max(self.settings.detailing.stock_lengths))
        bars += [bar for limb in self.layout_of for bar in self._over_and_under_holes(limb)]
        bars += [bar for flats in self.level.values() for flat in flats for bar in stacked(flat, self.space)]
        self._add_meshes()
        bars += in_sets(self._verticals(), self.settings.materials.fy)
        hosted: dict[str, list[Bar]] = {}
        for bar in bars:
            hosted.setdefault(bar.host, []).append(bar)
        for limb in (limb for limb in self.layout_of if limb.holes):
            core = self.loading.cores.of[limb]
            near = [*core.limbs, *self.loading.cores.stance[limb].below, *self.loading.cores.stance[limb].above]
            for host in dict.fromkeys(leg.wall.id for each in near for leg in each.legs):
                hosted[host] = cut_at_holes(hosted.get(host, []), limb, self.layout_of[limb].cover)
        return [bar for own in hosted.values() for bar in own]

    def _add_meshes(self) -> None:
        """For the vertical bars to keep clear of, but for their hooks at the top."""
        for limb, layout in self.layout_of.items():
            if mesh := layout.choices[limb].web.mesh:
                heights = np.array([[limb.foot + mesh.diameter, self.loading.cores.head(limb) - mesh.diameter]])
                for (start, end), t in product(layout.mesh_spans(limb), layout.mesh_planes(limb)):
                    self.space.add(shapely.LineString(limb.line.plan([(start, t), (end, t)])), mesh.diameter, heights)

    def _level_bars(self, layout: Layout) -> Iterator[Flat]:
        """Those with the least freedom first."""
        flats = [self.flats[limb] for limb in layout.core.limbs]
        ties = sorted((flat for each in flats for flat in each.ties), key=lambda flat: flat.spacing)
        module = ODD_SPACING if any(flat.spacing == ODD_SPACING for flat in ties) else 50.0
        yield from ties
        yield from (flat for each in flats for flat in each.horizontals(module))
        if any(node.kind == "linked" for limb in layout.core.limbs for node in limb.nodes):
            uprights = self._uprights_near(layout)
            yield from (flat for each in flats for flat in anchors(each, module, uprights))

    def _uprights_near(self, layout: Layout) -> Layer:
        pier, steel = layout.core.pier, layout.steel
        near = self.space.between(pier.bottom, pier.top)
        tall = (shapely.length(near.tree.geometries) < SHAFT) & (near.high - near.low > SHAFT)
        figures = [*near.tree.geometries[tall], *np.asarray(shapely.points(steel.places))]
        radii = np.concatenate([near.radii[tall], np.sqrt(steel.area / np.pi) + 0.1])
        low, high = (
            np.append(ends[tall], np.full(len(steel), z))
            for ends, z in ((near.low, pier.bottom), (near.high, pier.top))
        )
        return Layer(figures, radii, low, high)

    def _passage(self, host: str, of: Lintel | Limb, span: tuple[float, float], limbs: Sequence[Limb]) -> Passage:
        """With the level bars of these limbs and of those over them."""
        limbs = [*limbs, *(upper for limb in limbs for upper in self.loading.cores.stance[limb].above)]
        flats = [flat for layout in self._layouts(limbs) for flat in self.level[layout]]
        figures = [(plan_of(flat.variants[0]), flat.radius, flat.low, flat.high) for flat in flats]
        ties = Layer([figure[0] for figure in figures], *np.array([figure[1:] for figure in figures]).reshape(-1, 3).T)
        room = of.room if isinstance(of, Lintel) else (of.start, of.end)
        alike = (
            each for each in self.lintels if (each.wall.top, each.wall.thickness) == (of.wall.top, of.wall.thickness)
        )
        in_line = [
            each for each in alike if each.line.parallel(of.line) and abs(each.line.offset - of.line.offset) <= 1
        ]
        earlier = self.space.between(*((of.bottom, of.top) if isinstance(of, Lintel) else (of.foot, of.top)))
        return Passage(host, of.line, span, room, ties, self.space, self.settings.materials.fy, in_line, earlier)

    def _layouts(self, limbs: Sequence[Limb]) -> list[Layout]:
        return list(dict.fromkeys(self.layout_of[limb] for limb in limbs if limb in self.layout_of))

    def _free_width(self, of: Lintel | Limb, span: tuple[float, float], limbs: Sequence[Limb]) -> tuple[float, float]:
        """What the vertical bars leave, as far as a bar from this span may go."""
        limbs = [*limbs, *(upper for limb in limbs for upper in self.loading.cores.stance[limb].above)]
        steels = [layout.steel for layout in self._layouts(limbs)]
        s, t = of.line.local(np.vstack([np.empty((0, 2)), *(steel.places[~steel.wire] for steel in steels)])).T
        radii = np.sqrt(np.concatenate([[], *(steel.area[~steel.wire] for steel in steels)]) / np.pi) + 0.05
        near = (s > span[0] - 1500.0) & (s < span[1] + 1500.0)
        return free_width(t[near], radii[near], of.wall.thickness)

    def _lintel_bars(self, lintel: Lintel) -> list[Bar]:
        span, loading = (lintel.start, lintel.end), self.loading
        loaded = lintel.id in loading.analysis.forces.walls and lintel.wall.id in loading.analysis.structure_of
        coupling = Coupling(lintel, loading) if loaded else None
        # All those of a wall have their bars in the same lanes, so that they can run together.
        own = [each for each in self.lintels if each.wall is lintel.wall]
        whole = min(each.start for each in own), max(each.end for each in own)
        width = self._free_width(lintel, whole, [limb for each in own for limb in each.limbs])
        plain = LintelBars(lintel, coupling, width, self.settings)
        if coupling and coupling.may_have_diagonals:
            required = not all(check.ok for check in coupling.without_diagonals())
            diagonals = diagonals_for(coupling, width[0], self.settings) if required or not plain.cage.passes else None
            if diagonals and (required or (diagonals.passes and diagonals.is_anchored)):
                bars = diagonals.bars()
                self.space.add_bars(bar for bar in bars if bar.role == "diagonal")
                return bars
        return plain.bars(self._passage(lintel.wall.id, lintel, span, lintel.limbs))

    def _over_and_under_holes(self, limb: Limb) -> Iterator[Bar]:
        size, materials = opening_bar(self.settings), self.settings.materials
        reach = self.layout_of[limb].cover + size.diameter
        for hole in limb.holes:
            span = hole.start, hole.end
            lanes = lanes_for(size, self._free_width(limb, span, [limb]), materials.aggregate)
            embedment = rounded_up(level_lap(size.diameter, materials.fy, limb.fc, limb.thickness / 2 - abs(lanes[0])))
            passage = self._passage(limb.host(hole.start), limb, span, [limb])
            for z, way in ((hole.top + reach, 1), (hole.bottom - reach, -1)):
                if limb.foot + FACE_COVER < z < limb.top - FACE_COVER:
                    inward = way if limb.foot + 400 < z < limb.top - 400 else -way
                    yield from passage.bars(Row("horizontal", size, lanes, z, inward, embedment))

    def _verticals(self) -> list[Upright]:
        starting: dict[float, list[Upright]] = {}
        ending: dict[float, list[Upright]] = {}
        bars = []
        for layout in self.layouts:
            for bar, starts, stands in self._uprights(layout):
                starting.setdefault(bar.limb.foot, []).extend([bar] * starts)
                ending.setdefault(bar.limb.top, []).extend([bar] * stands)
                bars += [bar] * stands
        for z in sorted({*starting, *ending}):
            rooms = self._room(z, top=True), self._room(z, top=False)
            both = ending.get(z, []), starting.get(z, [])
            bars += Joint(
                z,
                *both,
                *rooms,
                bases_at(z, self.building, self.layout_of, self.lintels),
                self.space,
                self.settings.materials.fy,
            ).splice()
        return bars

    def _uprights(self, layout: Layout) -> Iterator[tuple[Upright, bool, bool]]:
        """Each with whether it must be lapped at its foot, and whether it is a bar. A mesh has only starters."""
        cores, fy = self.loading.cores, self.settings.materials.fy
        places = np.array([seat.limb.line.plan([seat.s, seat.t]) for seat in layout.seats])
        bonds = bond_distances(places, layout.core)
        yielding = {limb: yields(limb, self.loading) for limb in layout.core.limbs}
        tops = {limb: cores.hook_level(limb) for limb in layout.core.limbs}
        for seat, (x, y), cb in zip(layout.seats, places.tolist(), bonds.tolist(), strict=True):
            limb, db = seat.limb, seat.size.diameter
            bar = Upright(limb, (x, y), seat.size, limb.foot, tops[limb] - db / 2, cb, yielding[limb])
            if seat.kind != "dowel":
                if self.loading.is_ductile(limb.wall) and cores.is_column(limb):
                    lap = lap_length(db, db, fy, limb.fc, cb, yielding=bar.yielding)
                    bar.bottom = rounded_up((sum(cores.clear_range(limb)) - lap) / 2 - 50.0)
                yield bar, True, True
                continue
            if self._meshes_in(cores.under(limb)) != self._meshes_in(limb):
                yield bar, True, False
            if not self._meshes_in(cores.over(limb)):
                length = rounded_up(lap_length(db, db, fy, limb.fc, cb, yielding=False) + MESH_ANCHOR)
                # Where the bars of a spandrel are in its way, those tie the mesh to the roof.
                low, high = tops[limb] - length, self.loading.cores.head(limb)
                if not self.space.blocked(shapely.Point(x, y), db / 2, low, max(high, low)).any():
                    yield replace(bar, bottom=low, role="anchor"), False, True

    def _meshes_in(self, limb: Limb | None) -> int:
        """Side by side."""
        if limb is None or limb not in self.layout_of or not self.layout_of[limb].mesh_spans(limb):
            return 0
        return len(self.layout_of[limb].mesh_planes(limb))

    def _room(self, z: float, *, top: bool) -> Room:
        limbs = (limb for limb in self.layout_of if (limb.top if top else limb.foot) == z)
        return Room((limb.plan, self.layout_of[limb].cover) for limb in limbs)


def _of_columns_in(cores: Sequence[Core], building: Building, placed: Sequence[Bar]) -> list[Bar]:
    """With those of the columns under them, whose bars lap in them, and of those that a wall stands on."""
    ids = {m.id for core in cores for c in core.columns for m in building.at_node[c.start] if m.kind == "column"}
    for limb in (limb for core in cores for limb in core.limbs if limb.wall.planted):
        under = columns_beside(building, limb.foot)
        ids |= {column.id for column in under if footprint(column).distance(limb.plan) < limb.thickness}
    return [bar for bar in placed if bar.host in ids]
