"""The whole set: which details there are, and in what order."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from bimnsr.exporters.dxf.bar_table import BarTables
from bimnsr.exporters.dxf.details import (
    beams,
    column_plan,
    columns,
    floor_plans,
    footings,
    foundation_plan,
    joints,
    joists,
    masonry,
    non_structural,
    retaining,
    slab_steel,
    stairs,
    tanks,
    walls,
)
from bimnsr.exporters.dxf.details.general_notes import general_notes
from bimnsr.exporters.dxf.job import Detail, Job
from bimnsr.exporters.dxf.pagination import Page, in_chapters, paginated
from bimnsr.exporters.dxf.paper import Paper, paper_size
from bimnsr.exporters.dxf.sheets import Sheet, contents, finished, project_name, sheet_number
from bimnsr.exporters.dxf.title_block import TitleBlock
from bimnsr.model.design import Design
from bimnsr.model.findings import Finding, warning
from bimnsr.settings import Settings

Drawer = Callable[[Job], Iterable[Detail]]

CHAPTERS: tuple[tuple[Drawer, ...], ...] = (
    (column_plan.details, foundation_plan.details, column_plan.centres, footings.details, beams.tie_beam_details),
    (floor_plans.details,),
    (slab_steel.details, joists.details),
    (beams.details,),
    (columns.details, joints.details),
    (walls.details, masonry.details),
    (stairs.details,),
    (retaining.details, tanks.details),
    (non_structural.details,),
)


@dataclass(frozen=True, slots=True)
class DrawingSet:
    title: str
    sheets: tuple[Sheet, ...]
    findings: tuple[Finding, ...]


def drawing_set(design: Design, settings: Settings, title_block: TitleBlock) -> DrawingSet:
    paper = Paper(paper_size(settings.drawings, design.building), title_block.size, stamped=not design.passes)
    job, tables = Job(design, settings, paper.room), BarTables(design.bars)
    chapters = [[detail for draw in chapter for detail in draw(job)] for chapter in CHAPTERS]
    details = [detail for chapter in chapters for detail in chapter]
    findings = (*_undrawn(design, details), *_oversize(job, details))
    pages = in_chapters(chapters, paper, tables)

    # The index lists the sheets that it stands on.
    first: list[Page] = []
    while True:
        index = [*["Notas generales"] * len(first), *map(contents, pages)]
        rows = [(sheet_number(number, len(index)), text) for number, text in enumerate(index)]
        notes = paginated(general_notes(job, rows, findings), paper, tables)
        if len(notes) <= len(first):
            return DrawingSet(project_name(job), finished(job, [*notes, *pages], paper, title_block), findings)
        first = notes


def _undrawn(design: Design, details: Iterable[Detail]) -> list[Finding]:
    drawn = {id(bar) for detail in details for bar in detail.bars}
    hosts = list(dict.fromkeys(bar.host for bar in design.bars if id(bar) not in drawn))
    return [warning("sheets.undrawn_bars", count=len(hosts)).about(members=hosts)] if hosts else []


def _oversize(job: Job, details: Iterable[Detail]) -> list[Finding]:
    names = [f"{detail.subject} {detail.name}".strip() for detail in details if not detail.figure.fits(job.room)]
    return [warning("sheets.oversize", details=", ".join(dict.fromkeys(names)))] if names else []
