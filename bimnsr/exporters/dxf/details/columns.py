"""The *despiece* of each type of column, from its footing to its top, and the column schedule."""

import math
from collections.abc import Hashable, Iterator, Sequence
from itertools import groupby

import numpy as np

from bimnsr.exporters.drawing.figures import stacked
from bimnsr.exporters.drawing.numbers import level, metres
from bimnsr.exporters.drawing.symbols import caption
from bimnsr.exporters.drawing.tables import Column, Row, Table
from bimnsr.exporters.dxf import wording
from bimnsr.exporters.dxf.details.column_elevation import OVERLAP, ColumnElevation
from bimnsr.exporters.dxf.details.cross_sections import Cut, plan_section, section_scale, tie_sketches
from bimnsr.exporters.dxf.details.hoop_zones import together
from bimnsr.exporters.dxf.details.stretches import owned, stretches
from bimnsr.exporters.dxf.job import Detail, Job
from bimnsr.model.design import ElementType
from bimnsr.model.sections import label

SUBJECT = "Despiece de columnas"
CAPTION_ROOM = 55.0
_COLUMNS = (
    Column("Tipo", 16.0),
    Column("Cant.", 11.0),
    Column("Localización", 44.0, 0.0),
    Column("Desde", 20.0),
    Column("Hasta", 20.0),
    Column("Sección (cm)", 24.0),
    Column("f'c (MPa)", 16.0),
    Column("Refuerzo", 24.0),
    Column("Estribos", 32.0),
    Column("Separación (m)", 25.0),
)


def details(job: Job) -> Iterator[Detail]:
    rows: list[Row] = []
    for column_type in job.types("column"):
        elevation = ColumnElevation(job, job.stacks[column_type.instances[0][0]])
        cuts = [elevation.cut(index) for index in range(len(elevation.stack.members))]
        yield from _details(job, column_type, elevation, cuts)
        rows += _schedule_rows(job, column_type, elevation, cuts)
    yield from job.tables(SUBJECT, Table("CUADRO DE COLUMNAS", _COLUMNS, rows))


def _places(job: Job, column_type: ElementType, most: int | None = None) -> str:
    feet = (job.building.member[instance[0]].start[:2] for instance in column_type.instances)
    return wording.listed((wording.point_name(job.building, foot) for foot in feet), most)


def _details(job: Job, column_type: ElementType, elevation: ColumnElevation, cuts: Sequence[Cut]) -> Iterator[Detail]:
    stack, numbers = elevation.stack, dict[Hashable, str]()
    names = [
        numbers.setdefault((cut.likeness, m.rotation), str(len(numbers) + 1))
        for cut, m in zip(cuts, stack.members, strict=True)
    ]
    breaks = [elevation.bottom, *(joint.top for joint in stack.joints[1:])]
    scale, parts = stretches(breaks, job.room[1] - CAPTION_ROOM, OVERLAP)
    small = section_scale(member.section for member in stack.members)
    elements = [element for instance in column_type.instances for element in instance]
    notes = [
        f"{wording.how_many(len(column_type.instances))}: {_places(job, column_type, 16)}",
        f"{wording.scale_note(scale)} · {wording.strengths(member.concrete.fc for member in stack.members)}",
    ]
    for index in range(len(parts)):
        start, end = own = owned(parts, index)
        here = [each for each in zip(names, cuts, stack.members, strict=True) if start <= each[1].x < end]
        drawing = elevation.figure(scale, own, [(name, cut.x) for name, cut, _ in here])
        title = f"{column_type.mark} ({wording.sizes(member for _, _, member in here)})"
        title += f" · tramo {index + 1} de {len(parts)}" if len(parts) > 1 else ""
        main = stacked([drawing, caption(title, notes, max(drawing.width, 90.0), warning=job.failure(elements))], 3.0)
        sections = {
            name: plan_section(cut, f"CORTE {name}", small, math.degrees(member.rotation)) for name, cut, member in here
        }
        stations = (station for station in elevation.stations if start <= station.x < end)
        sketches = tie_sketches(stations, small, np.asarray(stack.members[0].body_axes.basis[1:]))
        first, *others = job.gathered(main, [*reversed(sections.values()), *sketches], 5.0)
        yield Detail(SUBJECT, column_type.mark, first, tuple(job.bars_in(elements)) if not index else ())
        yield from (Detail(SUBJECT, column_type.mark, stacked([f, caption(f"{title}, cortes")])) for f in others)


def _schedule_rows(job: Job, column_type: ElementType, elevation: ColumnElevation, cuts: Sequence[Cut]) -> list[Row]:
    """Storeys in a row that are alike share a line."""
    stack = elevation.stack

    def cells(index: int) -> tuple[str, ...]:
        member, cut = stack.members[index], cuts[index]
        spacings = sorted({zone.spacing for zone in elevation.storey_zones(index)} - {0.0})
        size = cut.station.ties[0].bar.size.name if cut.station else ""
        ties = f"{size} {together(cut.ties)}"
        return label(member.section), f"{member.concrete.fc:.3g}", cut.counts(), ties, " / ".join(map(metres, spacings))

    rows: list[Row] = []
    for same, group in groupby(range(len(cuts)), key=cells):
        indices = list(group)
        ends = (level(stack.joints[indices[0]].at[2]), level(stack.joints[indices[-1] + 1].at[2]))
        who = ("", "") if rows else (str(len(column_type.instances)), _places(job, column_type))
        rows.append(Row([column_type.mark, *who, *ends, *same]))
    return rows
