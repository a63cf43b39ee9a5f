"""The plan of footings and tie beams, dimensioned to the axes."""

from collections.abc import Iterator

import shapely

from bimnsr.exporters.drawing import layers
from bimnsr.exporters.drawing.figures import Figure, stacked
from bimnsr.exporters.drawing.symbols import caption
from bimnsr.exporters.dxf import wording
from bimnsr.exporters.dxf.details.footings import centre_of, footing_size, rotation_of
from bimnsr.exporters.dxf.details.plan_frame import Plan, around, beam_footprint, fitted
from bimnsr.exporters.dxf.details.setting_out import draw_lot, draw_walls, locate_beams, tie_to_axes
from bimnsr.exporters.dxf.job import Detail, Job
from bimnsr.model.units import KPA
from bimnsr.model.walls import on_ground


def details(job: Job) -> Iterator[Detail]:
    building = job.building
    ties = [line for line in job.lines.values() if line.members[0].kind == "tie_beam"]
    if not building.footings and not ties:
        return
    grounded = {support.at for support in building.supports}
    columns = [(column, column.footprint()) for column in building.columns if column.start in grounded]
    cut = shapely.union_all([shape for _, shape in columns])
    pads = shapely.union_all([footing.outline.polygon for footing in building.footings])
    walls = on_ground(building.walls)

    def draw(plan: Plan) -> Figure:
        pen = plan.pen
        plan.axes()
        draw_lot(plan)
        for footing in building.footings:
            shape = footing.outline.polygon
            through = footing.carries[0][:2] if footing.carries else centre_of(footing)
            tie_to_axes(plan, shape, through, rotation_of(footing), always=True)
            for pile in footing.piles:
                pen.circle(pile.at, pile.diameter / 2, layers.HIDDEN)
            lines = [job.mark(footing.id), footing_size(footing)]
            pen.label(lines, around(shape, pen.mm), height=plan.text, bold=True)
        above = shapely.union_all([cut, plan.beams(ties, cut)])
        pen.fill(pads.difference(above), layers.LIGHT_FILL)
        for footing in building.footings:
            edge = footing.outline.polygon.boundary
            pen.outline(shapely.line_merge(edge.difference(above.buffer(-1))), layers.FOOTINGS)
        locate_beams(plan, ties)
        draw_walls(plan, walls)
        plan.columns(columns)
        notes = [
            f"{wording.scale_note(pen.mm)} · zapatas en metros y vigas en centímetros",
            f"Capacidad portante admisible: {KPA.of(job.settings.soil.allowable()):.0f} kPa. "
            "Los niveles de desplante están en el cuadro de zapatas.",
        ]
        return stacked([pen.canvas.figure(), caption("PLANTA DE CIMENTACIÓN", notes, 220.0)], 3.0)

    yield Detail("Planta de cimentación", "", fitted(job, [pads, cut, *map(beam_footprint, ties)], draw), plan=True)
