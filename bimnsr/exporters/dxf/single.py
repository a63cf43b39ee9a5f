"""The detail of one member, with its notes and its table of bars."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from bimnsr.catalogue import Message
from bimnsr.exporters.drawing import layers
from bimnsr.exporters.drawing.tables import notes
from bimnsr.exporters.dxf.bar_table import BarTables
from bimnsr.exporters.dxf.details import (
    beams,
    columns,
    floor_plans,
    footings,
    joists,
    non_structural,
    retaining,
    slab_steel,
    stairs,
    tanks,
    walls,
)
from bimnsr.exporters.dxf.details.general_notes import READING
from bimnsr.exporters.dxf.drawing_set import Drawer, DrawingSet
from bimnsr.exporters.dxf.dxf_file import write_dxf
from bimnsr.exporters.dxf.job import Detail, Job
from bimnsr.exporters.dxf.office_block import office_title_block
from bimnsr.exporters.dxf.pagination import paginated
from bimnsr.exporters.dxf.paper import SIZES, Paper
from bimnsr.exporters.dxf.pdf_file import write_pdf
from bimnsr.exporters.dxf.sheets import Sheet, finished, project_name
from bimnsr.exporters.dxf.title_block import TitleBlock, standard_title_block
from bimnsr.exporters.report.phrasing import phrased
from bimnsr.model.findings import Finding
from bimnsr.model.single import SingleDesign, SingleKind
from bimnsr.settings import Settings

NOTES = "Notas generales"
NOTES_WIDTH = 150.0
PAPERS = ("A2", "medio_pliego", "pliego")


def _plan_of_ribs(job: Job) -> Iterable[Detail]:
    return floor_plans.details(job) if job.building.joists else ()


_DRAWERS: dict[SingleKind, tuple[Drawer, ...]] = {
    "beam": (beams.details,),
    "column": (columns.details,),
    "wall": (walls.details,),
    "footing": (footings.details,),
    "pile": (footings.details,),
    "slab": (_plan_of_ribs, slab_steel.details, joists.details),
    "stair": (stairs.details,),
    "retaining_wall": (retaining.details,),
    "tank": (tanks.details,),
    "parapet": (non_structural.details,),
}


def write_detail(
    single: SingleDesign, settings: Settings, folder: Path, *, dxf: bool, pdf: bool, project_folder: Path
) -> tuple[Finding, ...]:
    """Writes `detalle.dxf`, with `detalle-2.dxf` and so on if one sheet is not enough, and `detalle.pdf`."""
    title_block, findings = standard_title_block(), tuple[Finding, ...]()
    if name := settings.drawings.title_block:
        title_block, findings = office_title_block(project_folder / name, single.design, settings)
    title, sheets = detail_sheets(single, settings, title_block)
    for number, sheet in enumerate(sheets if dxf else (), 1):
        write_dxf(sheet, folder / ("detalle.dxf" if number == 1 else f"detalle-{number}.dxf"))
    if pdf:
        write_pdf(DrawingSet(title, sheets, ()), folder / "detalle.pdf")
    return findings


def detail_sheets(single: SingleDesign, settings: Settings, title_block: TitleBlock) -> tuple[str, tuple[Sheet, ...]]:
    """On the smallest paper that holds it all, unless one is stated."""
    for size in [settings.drawings.paper] if settings.drawings.paper else PAPERS:
        paper = Paper(SIZES[size], title_block.size, stamped=not single.design.passes)
        job = Job(single.design, settings, paper.room)
        details = [*_details(single, job), *_notes(single, job)]
        pages = paginated(details, paper, BarTables(single.design.bars))
        if len(pages) == 1 and all(detail.figure.fits(paper.room) for detail in details):
            break
    return project_name(job), finished(job, pages, paper, title_block)


def _details(single: SingleDesign, job: Job) -> list[Detail]:
    """Without the plans that place it in a building. The first detail calls for all the bars."""
    drawn = [detail for draw in _DRAWERS[single.kind] for detail in draw(job)] if job.design.steel_kg else []
    kept = [d for d in drawn if d.name != "Localización" and (single.kind == "slab" or not d.plan)]
    return [replace(detail, bars=() if number else job.design.bars) for number, detail in enumerate(kept)]


def _notes(single: SingleDesign, job: Job) -> Iterator[Detail]:
    design = single.design
    failing = [f"{Message(check.id).text('es')} ({check.clause})." for check in design.checks if not check.ok]
    failing += [phrased(finding) for finding in design.findings if finding.severity == "error"]
    steel = f"Acero corrugado NTC 2289, fy = {job.settings.materials.fy:g} MPa."
    blocks: Sequence[tuple[str, Sequence[str], layers.Layer]] = (
        ("VERIFICACIONES QUE NO CUMPLEN", list(dict.fromkeys(failing)), layers.WARNING),
        ("NOTAS GENERALES", [*(message.text("es") for message in single.data), steel, *READING[:2]], layers.TEXT),
        ("NO SE VERIFICÓ", [phrased(finding) for finding in single.not_checked], layers.TEXT),
        ("NOTAS DEL PROYECTO", job.settings.drawings.notes, layers.TEXT),
    )
    for title, items, layer in blocks:
        yield from (Detail(NOTES, "", figure) for figure in notes(title, items, NOTES_WIDTH, job.room[1], layer))
