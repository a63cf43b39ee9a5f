"""The plan of axes and columns, and the table from which they are set out."""

from collections.abc import Iterator

from bimnsr.exporters.drawing import layers
from bimnsr.exporters.drawing.figures import Figure, stacked
from bimnsr.exporters.drawing.numbers import level, metres
from bimnsr.exporters.drawing.symbols import caption
from bimnsr.exporters.drawing.tables import Column, Row, Table
from bimnsr.exporters.dxf import wording
from bimnsr.exporters.dxf.details.plan_frame import Plan, around, fitted
from bimnsr.exporters.dxf.details.setting_out import draw_lot, draw_walls, tie_to_axes
from bimnsr.exporters.dxf.job import Detail, Job
from bimnsr.model.sections import label

SUBJECT = "Ejes y columnas"
_COLUMNS = (
    Column("Ejes", 24.0),
    Column("Tipo", 16.0),
    Column("Sección (cm)", 24.0),
    Column("X (m)", 16.0, 1.0),
    Column("Y (m)", 16.0, 1.0),
    Column("Nace en", 18.0),
)


def details(job: Job) -> Iterator[Detail]:
    feet = [(stack.members[0], stack.members[0].footprint()) for stack in job.stacks.values()]
    if not feet:
        return
    grounded = {support.at for support in job.building.supports}

    def draw(plan: Plan) -> Figure:
        plan.axes()
        draw_lot(plan)
        draw_walls(plan, [wall for wall in job.building.walls if wall.structural])
        for column, shape in feet:
            tie_to_axes(plan, shape, column.body_start[:2], column.rotation)
        plan.columns([foot for foot in feet if foot[0].start in grounded], sized=True)
        for column, shape in feet:
            if column.start not in grounded:
                plan.pen.outline(shape, layers.HIDDEN)
                lines = [job.mark(column.id), f"nace en {level(column.start[2])}"]
                plan.pen.label(lines, around(shape, plan.pen.mm))
        notes = [f"{wording.scale_note(plan.pen.mm)} · secciones en centímetros, en el arranque de cada columna"]
        return stacked([plan.pen.canvas.figure(), caption("PLANTA DE EJES Y COLUMNAS", notes, 200.0)], 3.0)

    yield Detail(SUBJECT, "", fitted(job, [shape for _, shape in feet], draw), plan=True)


def centres(job: Job) -> Iterator[Detail]:
    rows = []
    for column in (stack.members[0] for stack in job.stacks.values()):
        x, y, _ = column.body_start
        name = wording.point_name(job.building, column.start[:2])
        cells = [job.mark(column.id), label(column.section), metres(x), metres(y), level(column.start[2])]
        rows.append(Row(["" if name.startswith("(") else name, *cells]))
    yield from job.tables(SUBJECT, Table("CENTROS DE COLUMNAS", _COLUMNS, rows))
