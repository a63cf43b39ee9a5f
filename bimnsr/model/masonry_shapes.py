"""Reinforced masonry walls and partitions as they are built. Their volume is that of their grout."""

from bimnsr.model.building import Building
from bimnsr.model.components import Component
from bimnsr.model.floor_plates import polygons_of
from bimnsr.model.geometry import Outline, as_point
from bimnsr.model.masonry import PLINTH_DEPTH, PLINTH_WIDTH, Grouting, Panel
from bimnsr.model.masonry_walls import LaidWall, laid_walls
from bimnsr.model.prisms import Prism

PLINTH_OVERHANG = 100.0


def masonry_components(building: Building) -> list[Component]:
    grout = {part.id: part.volume for part in building.masonry if isinstance(part, Grouting)}
    walls = [_wall(laid, grout.get(laid.wall.id, 0.0)) for laid in laid_walls(building).values()]
    return walls + [_partition(panel) for panel in designed_panels(building) if not panel.typical]


def panels(building: Building) -> list[Panel]:
    return [part for part in building.masonry if isinstance(part, Panel)]


def designed_panels(building: Building) -> list[Panel]:
    return [panel for panel in panels(building) if not panel.omitted]


def plinth(panel: Panel) -> Prism:
    side = Outline.box(
        panel.near - PLINTH_OVERHANG, panel.bottom - PLINTH_DEPTH, panel.far + PLINTH_OVERHANG, panel.bottom
    )
    half = max(PLINTH_WIDTH, panel.wall.thickness) / 2
    return Prism(panel.id, "tie_beam", panel.wall.axes, side, -half, half)


def _wall(laid: LaidWall, grout: float) -> Component:
    wall, half = laid.wall, laid.wall.thickness / 2
    solids = (Prism(wall.id, "masonry", wall.axes, Outline.of(part), -half, half) for part in polygons_of(laid.face))
    sizes = {"thickness": wall.thickness, "length": wall.length, "height": wall.top - wall.bottom}
    ends = (*wall.start, wall.bottom), (*wall.end, wall.bottom)
    names = wall.level, wall.name, wall.source_id
    return Component(
        wall.id, "masonry_wall", *ends, sizes, None, tuple(solids), grout, 0.0, *names, wall.proposed, wall.drawn
    )


def _partition(panel: Panel) -> Component:
    wall, half = panel.wall, panel.wall.thickness / 2
    solids = Prism(panel.id, "masonry", wall.axes, panel.face, -half, half), *([plinth(panel)] if panel.plinth else [])
    volume = panel.grout + sum(solid.section.polygon.area * (solid.end - solid.start) for solid in solids[1:])
    sizes = {"thickness": wall.thickness, "length": panel.length, "height": panel.height}
    start, end = (as_point(wall.axes.to_outer((0.0, at, panel.bottom))) for at in (panel.near, panel.far))
    names = panel.level, wall.name, wall.source_id
    return Component(panel.id, "partition", start, end, sizes, None, solids, volume, 0.0, *names)
