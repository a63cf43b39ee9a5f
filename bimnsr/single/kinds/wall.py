"""The lowest storey of a plane wall. The storeys over it give it its height, and take the laps of its bars."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from bimnsr.catalogue import Message
from bimnsr.design import walls
from bimnsr.design.walls.reinforcing.choices import Choice, Edge, Spaced, WebSteel
from bimnsr.model.analysis import Analysis, Diaphragm
from bimnsr.model.bars import Bar
from bimnsr.model.building import Building, Level
from bimnsr.model.checks import Verdict
from bimnsr.model.exhibits import Exhibits
from bimnsr.model.findings import Finding, error
from bimnsr.model.forces import MY, MZ, SEISMIC_CASES, VY, VZ, Effects, MemberForces, P, T
from bimnsr.model.materials import Concrete
from bimnsr.model.piers import piers
from bimnsr.model.walls import Wall
from bimnsr.settings import Settings
from bimnsr.settings.site import Site
from bimnsr.single import frame_tables, setting
from bimnsr.single.element import Element
from bimnsr.single.forces import Given
from bimnsr.single.forces.ranges import Extent
from bimnsr.single.setting import Worked

FOOT, HEAD = "Pie", "Cabeza"
NEAR_THE_HEAD = 0.7
EDGE_PITCH = 150.0
UNDER_THE_HOOKS = 200.0
_LENGTH_ALONG_Y = [P, VZ, VY, T, MZ, MY]


def worked(element: Element) -> tuple[Worked, Exhibits]:
    table = element.tables.wall
    assert table
    given = element.forces(Extent(table.height, 0.0, NEAR_THE_HEAD * table.height, table.height))
    building = _building(table, element.tables.materials.concrete())
    analysis, settings = _analysis(element, table, building, given), _settings(element, table)
    building, every, found = walls.reinforce(building, analysis, settings, (), stated=_stated(table.bars))
    bars = tuple(bar for bar in every if bar.host == table.name)
    found += (*setting.grade_findings(element, "bearing_walls"), *_beyond_the_stated(table, bars))
    verdict = walls.verify(building, every, analysis, settings) + Verdict(findings=found)
    diagrams, edges = walls.exhibits(building, every, analysis, settings, [table.name])
    unchecked: dict[str, tuple[str, ...]] = {"wall_surroundings": ()} | setting.without_earthquake(given)
    if given.has_earthquake and table.acceleration is None:
        unchecked["wall_inertia"] = ()
    meshes = tuple(mesh for mesh in building.meshes if mesh.host == table.name)
    made = Worked(
        table.name, building, analysis, settings, (table.name,), bars, verdict, _data(table), unchecked, given
    )
    shown = replace(building, walls=building.walls[:1], meshes=meshes)
    tested = tuple(edge for edge in edges if edge.wall == table.name and given.has_earthquake)
    above = tuple(wall.id for wall in building.walls[1:])
    return replace(made, neighbours=above, shown=shown), Exhibits(walls=diagrams, edges=tested)


def _building(table: frame_tables.Wall, concrete: Concrete) -> Building:
    tops = {table.name: table.height}
    if table.total_height >= 2 * table.height + frame_tables.LOWEST_STOREY:
        tops["(arriba)"] = 2 * table.height
    if table.total_height > table.height:
        tops["(resto)"] = table.total_height
    storeys = tuple(
        Wall(id, (0.0, 0.0), (table.length, 0.0), bottom, top, table.thickness, "concrete", True, concrete=concrete)
        for (id, top), bottom in zip(tops.items(), [0.0, *tops.values()], strict=False)
    )
    footing = setting.footing_under((0.0, 0.0, 0.0), table.length, table.footing_thickness, concrete)
    levels, walls = (Level(FOOT, 0.0), Level(HEAD, table.height)), (replace(storeys[0], level=HEAD), *storeys[1:])
    return Building(table.name, levels, (), (), walls=walls, footings=(replace(footing, carries=()),))


def _analysis(element: Element, table: frame_tables.Wall, building: Building, given: Given) -> Analysis:
    """The storey above carries what its foot is given, and the rest of the wall nothing."""
    x, effects = given.members[0].x, given.members[0].effects
    order = _earthquake_in_plane_first(given)
    own = Effects(effects.centre[order][..., _LENGTH_ALONG_Y], effects.spread[order][..., _LENGTH_ALONG_Y])
    fading = np.array([1.0, 0.0])[:, None]
    above = Effects(own.centre[:, -1:] * fading, own.spread[:, -1:] * fading)
    forces: dict[str, MemberForces] = {}
    for pier in piers(building):
        ends, share = np.array([0.0, pier.top - pier.bottom]), float(pier.bottom == table.height)
        upper = MemberForces(ends, Effects(above.centre * share, above.spread * share))
        forces |= dict.fromkeys((pier.id, pier.legs[0].id), upper if pier.bottom else MemberForces(x, own))
    shaking, r = table.acceleration or 0.0, element.tables.seismic.r or 1.0
    floor = Diaphragm(table.height, 0.0, (0.0, 0.0), 0.0, acceleration=(shaking, shaking))
    structure = replace(setting.structure_of(element, building), r=(r, r), diaphragms=(floor,))
    analysis = setting.analysis_of(element, structure, given)
    sway = {} if table.displacement is None else dict.fromkeys(forces, (table.displacement, 0.0))
    return replace(analysis, forces=replace(analysis.forces, walls=forces), wall_sway=sway)


def _earthquake_in_plane_first(given: Given) -> list[int]:
    """An order of the cases in which EX is the earthquake along the wall, as the wall is laid along X."""
    cases, order = given.loading.cases, list(range(len(given.loading.cases)))
    if set(SEISMIC_CASES) <= set(cases):
        first, second = (cases.index(case) for case in SEISMIC_CASES)
        moments = given.members[0].effects.magnitude[..., MY].max(axis=1)
        if moments[second] > moments[first]:
            order[first], order[second] = second, first
    return order


def _settings(element: Element, table: frame_tables.Wall) -> Settings:
    """With no use group, the relief of C.21.9.2.2 for low houses is never taken."""
    walling = element.tables.walling
    if table.displacement is None:
        walling = walling.model_copy(update={"boundary_test": "stress"})
    return element.settings(walling=walling, site=Site.model_construct(use_group=None))


def _stated(bars: frame_tables.StatedWallBars | None) -> Choice | None:
    if bars is None:
        return None
    edge = Edge(bars.edge_size, bars.edge_rows - 1)
    return Choice(WebSteel(bars.curtains, Spaced(*bars.vertical), Spaced(*bars.horizontal)), (edge, edge))


def _beyond_the_stated(table: frame_tables.Wall, bars: Sequence[Bar]) -> Iterator[Finding]:
    """A boundary zone is filled with rows whatever was stated, and a pass with those is not the engineer's."""
    if not (own := table.bars):
        return
    size, spacing = own.vertical
    web_rows = math.ceil((table.length - 2 * (own.edge_rows - 1) * EDGE_PITCH) / spacing) + 1
    stated = own.curtains * (2 * own.edge_rows * own.edge_size.area + web_rows * size.area)
    heights = [sorted(point[2] for point in bar.points) for bar in bars]
    level = table.height - UNDER_THE_HOOKS
    laid = sum(
        bar.count * bar.size.area
        for bar, zs in zip(bars, heights, strict=True)
        if zs[0] < level < zs[-1] and bar.role == "vertical"
    )
    if laid > stated:
        yield error("element.wall_edges", laid=laid, stated=stated)


def _data(table: frame_tables.Wall) -> tuple[Message, ...]:
    sizes = {name: getattr(table, name) / 1000 for name in ("length", "thickness", "height", "total_height")}
    moved = Message("element.wall.displacement", {"displacement": table.displacement})
    return (
        Message("element.wall", {"name": table.name, **sizes}),
        Message("element.on_footing", {"thickness": table.footing_thickness / 10}),
        Message("element.wall.by_stress") if table.displacement is None else moved,
        *setting.stated_bars(table.bars),
    )
