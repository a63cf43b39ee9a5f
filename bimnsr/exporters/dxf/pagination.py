"""Details shared out among sheets, each with room for the table of its bars."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from bimnsr.exporters.drawing.figures import Figure
from bimnsr.exporters.drawing.packing import Packing
from bimnsr.exporters.drawing.tables import Table
from bimnsr.exporters.dxf.bar_table import BarTables, counted
from bimnsr.exporters.dxf.job import Detail
from bimnsr.exporters.dxf.paper import STRIP, Paper

MOST_VIEWS = 60  # AutoCAD shows no more than 64 viewports at once
HALF_BLANK = 0.45
LOOK_AHEAD = 6  # how many details that do not fit are passed over for later ones of their subject


@dataclass(frozen=True, slots=True)
class Page:
    """The first of its `tables` of bars goes in the strip, and any others in columns beside it."""

    packing: Packing
    details: tuple[Detail, ...] = ()
    counts: Counter[str] = field(default_factory=Counter)
    tables: tuple[Table, ...] = ()


def in_chapters(chapters: Iterable[Sequence[Detail]], paper: Paper, tables: BarTables) -> list[Page]:
    """A chapter starts on a new sheet, unless one is saved by going on where the last chapter left much room."""
    pages: list[Page] = []
    for chapter in chapters:
        own = paginated(chapter, paper, tables)
        if pages and own and pages[-1].packing.fullness < HALF_BLANK:
            shared = paginated([*pages[-1].details, *chapter], paper, tables)
            if len(shared) <= len(own):
                pages, own = pages[:-1], shared
        pages += own
    return [page for page in pages if not all(detail.optional for detail in page.details)]


def paginated(details: Sequence[Detail], paper: Paper, tables: BarTables) -> list[Page]:
    pages = []
    waiting = [(detail, counted(detail.bars)) for detail in details]
    while waiting:
        page, passed = Page(Packing(paper.room)), list[tuple[Detail, Counter[str]]]()
        for detail, counts in waiting:
            if _may_pass(detail, [each for each, _ in passed], page) and (
                fuller := _adding(page, detail, counts, paper, tables)
            ):
                page = fuller
            else:
                passed.append((detail, counts))
            if not page.details:
                break
        if page.details:
            waiting = passed
        else:
            page, waiting[:1] = _without_table(*waiting[0], paper, tables)
        pages.append(page)
    return pages


def _may_pass(detail: Detail, passed: Sequence[Detail], page: Page) -> bool:
    """Whether it may go ahead of those that did not fit. Nothing comes between the parts of one element."""
    if not passed:
        return True
    parted = passed[0].name == page.details[-1].name or any(detail.name == each.name for each in passed)
    return len(passed) < LOOK_AHEAD and detail.subject == passed[0].subject and not (parted and passed[0].name)


def _adding(page: Page, detail: Detail, counts: Counter[str], paper: Paper, tables: BarTables) -> Page | None:
    details = (*page.details, detail)
    packing = page.packing.adding(detail.figure)
    if not packing or sum(len(each.figure.views) for each in details) > MOST_VIEWS:
        return None
    total = page.counts + counts
    parts = tuple(tables.table(total).split(paper.table_height, paper.room[1])) if counts else page.tables
    if len(parts) > max(len(page.tables), 1):
        room = (paper.room[0] - STRIP * (len(parts) - 1), paper.room[1])
        packing = Packing.of(room, [each.figure for each in details])
    return Page(packing, details, total, parts) if packing else None


def _without_table(
    detail: Detail, counts: Counter[str], paper: Paper, tables: BarTables
) -> tuple[Page, list[tuple[Detail, Counter[str]]]]:
    """A detail that leaves too little room for its table, and the rest of that table for the next sheet."""
    figure: Figure = detail.figure
    page = Packing(paper.room, ((0.0, 0.0, figure.width, figure.height),))
    parts = tables.table(counts).split(paper.table_height, paper.room[1]) if counts else []
    rest = [(Detail(detail.subject, "", part.figure()), Counter[str]()) for part in parts[1:]]
    return Page(page, (detail,), counts, tuple(parts[:1])), rest
