"""Pages made into sheets: numbered, framed, titled and, if the design fails, stamped."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from bimnsr.exporters.drawing import layers
from bimnsr.exporters.drawing.figures import Figure, View
from bimnsr.exporters.drawing.shapes import LARGE, SMALL, Line, Shape, Text, rectangle, shifted
from bimnsr.exporters.dxf.job import Job
from bimnsr.exporters.dxf.pagination import Page
from bimnsr.exporters.dxf.paper import STAMP_HEIGHT, STRIP, TABLE_INSET, Paper
from bimnsr.exporters.dxf.title_block import TitleBlock
from bimnsr.exporters.dxf.wording import listed
from bimnsr.model.geometry import Point2

LONGEST_FILE_NAME = 48


@dataclass(frozen=True, slots=True)
class Sheet:
    """`frame` is what belongs to the paper itself: the border, the title block and the stamp.

    `plan` is the view of its first plan, if it has one.
    """

    number: str
    subjects: tuple[str, ...]
    size: Point2
    views: tuple[View, ...]
    frame: tuple[Shape, ...]
    plan: View | None

    @property
    def file_stem(self) -> str:
        plain = unicodedata.normalize("NFKD", self.subjects[0]).encode("ascii", "ignore").decode().lower()
        return "-".join([self.number, *re.findall("[a-z0-9]+", plain[:LONGEST_FILE_NAME])])

    @property
    def figure(self) -> Figure:
        return Figure(*self.size, (*self.views, View(None, (0.0, 0.0, *self.size), (((0.0, 0.0), self.frame),))))


def sheet_number(index: int, total: int) -> str:
    return f"EST-{index + 1:0{max(len(str(total)), 2)}d}"


def subjects(page: Page) -> tuple[str, ...]:
    return tuple(dict.fromkeys(detail.subject for detail in page.details))


def contents(page: Page) -> str:
    """Each subject with the names of its details."""
    named = {s: listed((d.name for d in page.details if d.subject == s and d.name), 40) for s in subjects(page)}
    return ". ".join(f"{subject}: {names}" if names else subject for subject, names in named.items())


def finished(job: Job, pages: Sequence[Page], paper: Paper, title_block: TitleBlock) -> tuple[Sheet, ...]:
    sheets = []
    for index, page in enumerate(pages):
        number, views = sheet_number(index, len(pages)), _views(page, paper)
        scales = sorted({view.scale for view in views if view.scale})
        values = _project_values(job) | {
            "CONTENIDO": contents(page),
            "ESCALA": ", ".join(f"1:{scale:g}" for scale in scales) or "Sin escala",
            "PLANCHA": number,
            "TOTAL": str(len(pages)),
        }
        frame = (*_frame(paper), title_block.filled(paper.title_corner, values))
        owners = (detail for detail in page.details for _ in detail.figure.views)
        plan = next((view for view, detail in zip(views, owners, strict=False) if detail.plan), None)
        sheets.append(Sheet(number, subjects(page), paper.size, views, frame, plan))
    return tuple(sheets)


def project_name(job: Job) -> str:
    return job.settings.project.name or job.building.name


def _project_values(job: Job) -> dict[str, str]:
    project, hazard = job.settings.project, job.design.analysis.hazard
    grades = listed(structure.dissipation for structure in job.design.analysis.structures)
    town = f"{hazard.municipality} ({hazard.department})" if hazard and hazard.municipality else ""
    basis = [f"Disipación {grades}" if grades else "", f"Grupo de uso {hazard.use_group}" if hazard else ""]
    return {
        "PROYECTO": project_name(job),
        "DIRECCION": project.address or town,
        "PROPIETARIO": project.owner,
        "INGENIERO": project.engineer,
        "MATRICULA": project.licence,
        "REVISOR": project.reviewer,
        "FECHA": project.date,
        "NORMA": " · ".join(filter(None, basis)),
    }


def _views(page: Page, paper: Paper) -> tuple[View, ...]:
    corners = [shifted(corner, paper.corner) for corner in page.packing.corners()]
    figures = [(detail.figure, corner) for detail, corner in zip(page.details, corners, strict=True)]
    left, _, _, top = paper.strip
    for index, table in enumerate(page.tables):
        figure = table.figure()
        figures.append((figure, (left + TABLE_INSET - index * STRIP, top - TABLE_INSET - figure.height)))
    return tuple(view.moved(corner) for figure, corner in figures for view in figure.views)


def _frame(paper: Paper) -> list[Shape]:
    left, bottom, right, top = paper.strip
    shapes: list[Shape] = [
        Line(rectangle(*paper.border), layers.BORDER, closed=True),
        Line(((left, paper.corner[1] - 7.0), (left, top)), layers.RULES),
    ]
    if paper.stamped:
        middle = (left + right) / 2
        box = rectangle(left + TABLE_INSET, bottom + TABLE_INSET, right - TABLE_INSET, bottom + STAMP_HEIGHT)
        lines = (
            ("EL DISEÑO NO CUMPLE", 5.0, 15.2),
            ("NO APTO PARA CONSTRUCCIÓN", LARGE, 9.5),
            ("Las verificaciones que fallan están en las notas generales", SMALL, 5.2),
        )
        shapes.append(Line(box, layers.WARNING, closed=True))
        shapes += [Text(text, (middle, bottom + y), size, 0.5, 0.0, True, layers.WARNING) for text, size, y in lines]
    return shapes
