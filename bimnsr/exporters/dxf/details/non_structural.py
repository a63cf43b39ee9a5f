"""Partitions, façades and parapets: a plan of each level, a detail of each kind, and their tables."""

from collections.abc import Iterable, Iterator, Sequence

from bimnsr.catalogue import Message
from bimnsr.exporters.drawing import layers
from bimnsr.exporters.drawing.canvas import Pen
from bimnsr.exporters.drawing.figures import Figure
from bimnsr.exporters.drawing.numbers import centimetres, metres
from bimnsr.exporters.drawing.tables import Column, Row, Table, notes
from bimnsr.exporters.dxf import wording
from bimnsr.exporters.dxf.details import masonry_views as views
from bimnsr.exporters.dxf.details import non_structural_tables as tables
from bimnsr.exporters.dxf.details.non_structural_sketches import panel_figure, side_joint
from bimnsr.exporters.dxf.job import Detail, Job
from bimnsr.model.bars import Bar
from bimnsr.model.masonry import PLINTH_DEPTH, PLINTH_FC, PLINTH_WIDTH, Panel
from bimnsr.model.masonry_shapes import panels
from bimnsr.nsr10.masonry_steel import grout_strength
from bimnsr.nsr10.non_structural import COLUMN_FC, performance
from bimnsr.nsr10.non_structural_anchors import BOND

SUBJECT = "Elementos no estructurales"
NOTES_WIDTH = 170.0
BEST_SHOWN = 3500.0  # the length of the panel that is drawn for its kind
LEAST_NAMED = 0.5e6  # the area of an omitted panel that is named in the plan, besides its colour
_ACTION_WIDTHS = (24.0, 40.0, 12.0, 12.0, 10.0, 10.0, 10.0, 14.0, 14.0, 15.0)
_STEEL_WIDTHS = (48.0, 42.0, 42.0, 42.0)


def details(job: Job) -> Iterable[Detail]:
    every = [panel for panel in panels(job.building) if panel.omitted != "buried"]
    if not every:
        return
    built = [panel for panel in every if not panel.omitted]
    yield from _plans(job, [panel for panel in every if not panel.typical])
    blocks = notes("ELEMENTOS NO ESTRUCTURALES", _notes(job, every), NOTES_WIDTH, job.room[1])
    yield from (Detail(SUBJECT, "", block) for block in blocks)
    columns = [Column(heading, width) for heading, width in zip(tables.ACTIONS_HEAD, _ACTION_WIDTHS, strict=True)]
    rows = [Row(cells) for cells in tables.action_rows(job.building)]
    yield from job.tables(SUBJECT, Table("SOLICITACIONES Y HOLGURAS POR NIVEL", columns, rows))
    for support in dict.fromkeys(panel.support for panel in built):
        alike = (panel for panel in built if panel.support == support)
        shown = min(alike, key=lambda panel: (panel.plinth, abs(panel.length - BEST_SHOWN) // 1000, -panel.height))
        yield Detail(SUBJECT, "", panel_figure(shown, _bars(job, shown), job.mark(shown.id)))
    if standing := [panel for panel in built if panel.support != "spanning"]:
        yield Detail(SUBJECT, "", side_joint(standing[0], _bars(job, standing[0])))
    yield from job.tables(SUBJECT, _steel_table(job, built))


def _bars(job: Job, panel: Panel) -> Sequence[Bar]:
    return panel.bars or job.bars_in([panel.id])


def _notes(job: Job, every: Sequence[Panel]) -> list[str]:
    given, reasons = job.settings.non_structural, {panel.omitted for panel in every}
    grade = Message(f"non_structural.grade.{performance(job.settings.site.use_group, given.performance)}").text("es")
    items = [f"Grado de desempeño {grade} (A.9.2). Los muros se separan de la estructura (A.9.4.1)."]
    if None in reasons:
        items += [
            _materials(given.fm, confined=every[0].confined),
            "Entre el muro y cada columna, viga o muro estructural se deja la holgura del cuadro. No se rellena con "
            "mortero ni se cubre con pañete, tampoco en los antepechos (A.9.5.2).",
            "Los anclajes se fijan con un adhesivo calificado para concreto fisurado y sismo, con una adherencia "
            f"característica de {BOND:g} MPa o más. Localice las barras de la estructura antes de perforar, y no corte "
            "ninguna. Si una perforación toca una barra, córrala dentro de la misma "
            f"{'columneta' if every[0].confined else 'celda'}.",
            f"Las {tables.upright(every[0])}s se miden desde el extremo izquierdo, o el inferior, de cada paño en la "
            "planta. Los dinteles entran 0.30 m en sus jambas, o todo su ancho.",
        ]
    if any(panel.plinth and not panel.omitted for panel in every):
        items.append(
            f"Los paños marcados con C llevan un cimiento corrido de {metres(PLINTH_WIDTH)} × {metres(PLINTH_DEPTH)} m "
            f"en concreto simple de {PLINTH_FC:g} MPa, sobre terreno compactado."
        )
    if "light" in reasons:
        items.append(
            "Los muros livianos (L) los diseña su proveedor para las cargas y holguras del cuadro (A.9.3.1.1)."
        )
    if reasons - {None, "light"}:
        items.append(
            "Los paños en rojo NO ESTÁN DISEÑADOS y no deben construirse en mampostería como están dibujados. Deben "
            "modificarse, o hacerse en material liviano."
        )
    if any(panel.typical for panel in every):
        items.append("Los elementos típicos no están en las plantas ni en las cantidades.")
    return items


def _materials(fm: float, *, confined: bool) -> str:
    if confined:
        return (
            f"Mampostería de f'm = {fm:g} MPa. Las columnetas y las hiladas con barras son de concreto de "
            f"{COLUMN_FC:g} MPa o más con gravilla fina, del espesor del muro, y se vacían contra él. El refuerzo de "
            "junta las atraviesa."
        )
    return (
        f"Unidades de perforación vertical con f'm = {fm:g} MPa, y mortero de relleno de {grout_strength(fm):g} MPa "
        "o más en las dovelas y en las hiladas con barras."
    )


def _plans(job: Job, drawn: Sequence[Panel]) -> Iterator[Detail]:
    floors: dict[str, list[Panel]] = {level.name: [] for level in job.building.levels}
    for panel in drawn:
        floors[panel.level].append(panel)
    alike: dict[object, list[str]] = {}
    for level, standing in floors.items():
        if standing:
            look = tuple((p.wall.start, p.wall.end, p.near, p.far, _name(job, p)) for p in standing)
            alike.setdefault(look, []).append(level)
    for levels in alike.values():
        bars = tuple(job.bars_in(panel.id for level in levels for panel in floors[level]))
        yield Detail(SUBJECT, "", _plan(job, levels, floors[levels[0]]), bars, plan=True)


def _name(job: Job, panel: Panel) -> str:
    if panel.omitted == "light":
        return "L"
    if panel.omitted:
        return "No diseñado" if panel.face.polygon.area >= LEAST_NAMED else ""
    return job.mark(panel.id) + " C" * panel.plinth


def _plan(job: Job, levels: Sequence[str], standing: Sequence[Panel]) -> Figure:
    shapes = [panel.wall.plan(panel.near, panel.far) for panel in standing]

    def draw(pen: Pen) -> None:
        for panel, shape in zip(standing, shapes, strict=True):
            left_out = panel.omitted not in (None, "light")
            thin = panel.support == "spanning" or panel.omitted == "light"
            pen.outline(shape, layers.WARNING if left_out else layers.HIDDEN if thin else layers.SLABS)
            for bar, _, _ in tables.anchors(panel, job.bars_in([panel.id]), at_the_top=False):
                pen.circle(bar.points[0][:2], 0.45 * pen.mm, layers.SYMBOLS, filled=True)
            if name := _name(job, panel):
                views.name_in_plan(
                    pen, panel.wall, (panel.near, panel.far), name, layers.WARNING if left_out else layers.TEXT
                )

    title = f"MUROS NO ESTRUCTURALES SOBRE {wording.level_names(job.building, levels).upper()}"
    note = f"Cada punto es una {tables.upright(standing[0])}. Los dinteles van a trazos."
    return views.key_plan(job, title, shapes, standing[0].bottom + 1000, draw, note)


def _steel_table(job: Job, built: Sequence[Panel]) -> Table:
    alike: dict[str, list[Panel]] = {}
    for panel in built:
        alike.setdefault(job.mark(panel.id), []).append(panel)
    rows = []
    for mark, group in alike.items():
        panel, levels = group[0], wording.level_names(job.building, (each.level for each in group))
        length = tables.NOTHING if panel.typical else centimetres(panel.length)
        facts = "Típico" if panel.typical else str(len(group)), levels, tables.described(panel)
        sizes = f"{metres(panel.wall.thickness)} × {length} × {centimetres(panel.height)}"
        failure = job.failure(each.id for each in group)
        rows.append(Row([f"{mark} {failure}".strip(), *facts, sizes, *tables.steel_cells(panel, _bars(job, panel))]))
    head = [Column("Paño", 20.0), Column("Son", 11.0), Column("Nivel", 22.0), Column("Elemento", 38.0)]
    headings = "Columnetas" if any(panel.confined for panel in built) else "Dovelas", *tables.STEEL_HEAD
    steel = [Column(heading, width, 0.0) for heading, width in zip(headings, _STEEL_WIDTHS, strict=True)]
    return Table("REFUERZO DE CADA PAÑO", [*head, Column("e × L × h (m)", 30.0), *steel], rows)
