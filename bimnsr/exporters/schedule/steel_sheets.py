"""The worksheets of the schedule, of its sums, and of the work by element and level."""

import io
import math
from collections import defaultdict
from collections.abc import Callable, Sequence

from bimnsr.exporters.elements import KINDS
from bimnsr.exporters.schedule import sketches
from bimnsr.exporters.schedule.bill import Bill, Entry
from bimnsr.exporters.schedule.cells import ONE, THREE, TWO, WHOLE, Book, Cell, Number, Page, letter
from bimnsr.model.meshes import SHEET
from bimnsr.model.units import M2, M

FIRST_ROW = 4  # of every worksheet's first table, under its title, its alarm and its head
LEVEL, KIND, SIZE, METRES, KG = "A", "B", "G", "L", "N"  # columns of the schedule
SHEET_AREA = M2.of(math.prod(SHEET))
_SKETCH_COLUMN = 5
_PICTURE = {"x_scale": 0.5, "y_scale": 0.5, "x_offset": 2, "y_offset": 1, "object_position": 1}


def schedule_sheet(book: Book, bill: Bill) -> None:
    page = Page(book, "Cartilla", "Cartilla de hierros", (15, 25, 12, 8, 13, 29, 7, 10, 10, 11, 10, 11, 8, 11))
    size_row = {size: FIRST_ROW + index for index, size in enumerate(bill.sizes)}
    pictures, rows = dict[str, io.BytesIO](), list[list[Cell]]()
    for index, entry in enumerate(bill.entries):
        bar, row = entry.bar, FIRST_ROW - 1 + index
        rows.append(
            [
                *(entry.level, KINDS[entry.kind], entry.element, bar.mark, entry.role, "", bar.size.name),
                Number(M.of(bar.length), TWO, editable=True),
                Number(entry.each, editable=True),
                Number(entry.elements, editable=True),
                Number(entry.count, WHOLE, "=I{r}*J{r}"),
                Number(entry.metres, TWO, "=H{r}*K{r}"),
                Number(bar.size.kg_per_m, THREE, f"=Acero!$C${size_row[bar.size]}"),
                Number(entry.kg, TWO, "=L{r}*M{r}"),
            ]
        )
        if bar.mark not in pictures:
            pictures[bar.mark] = sketches.sketch_png(bar)
        page.sheet.set_row_pixels(row, sketches.HEIGHT // 2 + 3)
        page.sheet.insert_image(row, _SKETCH_COLUMN, "figura.png", _PICTURE | {"image_data": pictures[bar.mark]})
    head = (
        *("Nivel", "Clase", "Elemento", "Marca", "Uso", "Figura (medidas exteriores en m, sin escala)", "Barra"),
        *("Longitud (m)", "Por elemento", "Elementos", "Cantidad", "Total (m)", "kg/m", "Peso (kg)"),
    )
    last = page.table(head, rows, [10, 11, 13])
    page.sheet.freeze_panes(FIRST_ROW - 1, 0)
    page.sheet.repeat_rows(FIRST_ROW - 2)
    page.sheet.autofilter(FIRST_ROW - 2, 0, last - 2, len(head) - 1)


def steel_sheet(book: Book, bill: Bill) -> None:
    page = Page(book, "Acero", "Resumen del acero", (26, *[12] * (len(bill.sizes) + 5)))
    rows: list[list[Cell]] = []
    for size in bill.sizes:
        metres = sum(entry.metres for entry in bill.entries if entry.bar.size == size)
        rows.append(
            [
                size.name,
                Number(size.diameter, ONE),
                Number(size.kg_per_m, THREE, editable=True),
                Number(metres, TWO, _sum_where(bill, METRES, {SIZE: "$A{r}"})),
                Number(metres * size.kg_per_m, ONE, "=C{r}*D{r}"),
            ]
        )
    page.table(("Barra", "Diámetro (mm)", "kg/m", "Longitud (m)", "Peso (kg)"), rows, [3, 4])
    page.heading("Por clase de elemento (kg)")
    _by_size(page, bill, "Clase", KIND, [KINDS[kind] for kind in bill.kinds], lambda entry: KINDS[entry.kind])
    page.heading("Por nivel (kg)")
    _by_size(page, bill, "Nivel", LEVEL, bill.levels, lambda entry: entry.level)
    if bill.meshes:
        page.heading("Malla electrosoldada, con sus traslapos")
        rows = [
            [
                level,
                size.name,
                Number(area, ONE),
                Number(math.ceil(area / SHEET_AREA), WHOLE, f"=ROUNDUP(C{{r}}/{SHEET_AREA:g},0)"),
                Number(size.kg_per_m2, THREE),
                Number(area * size.kg_per_m2, ONE, "=C{r}*E{r}"),
            ]
            for (level, size), area in bill.meshes.items()
        ]
        page.table(("Nivel", "Malla", "Área (m²)", "Paneles", "kg/m²", "Peso (kg)"), rows, [2, 3, 5])


def works_sheet(book: Book, bill: Bill) -> dict[str, Number]:
    """Returns the totals, as other worksheets refer to them."""
    page = Page(book, "Obra", "Cantidades por nivel y elemento", (18, 26, *[13] * 6))
    rows: list[list[Cell]] = [
        [
            work.level,
            KINDS[work.kind],
            Number(work.concrete, TWO, editable=True),
            Number(work.formwork, ONE, editable=True),
            Number(work.excavation, ONE, editable=True),
            Number(work.steel, ONE, _sum_where(bill, KG, {LEVEL: "$A{r}", KIND: "$B{r}"})),
            Number(work.mesh, ONE),
            Number(work.reinforcement / work.concrete, WHOLE, "=(F{r}+G{r})/C{r}") if work.concrete else "",
        ]
        for work in bill.works
    ]
    head = (
        "Nivel",
        "Clase",
        "Concreto (m³)",
        "Formaleta (m²)",
        "Excavación (m³)",
        "Barras (kg)",
        "Malla (kg)",
        "Acero (kg/m³)",
    )
    last = page.table(head, rows, range(2, 7))
    page.notes("Cada nudo cuenta con su columna, y una columna con el nivel al que llega.")
    names = ("concrete", "formwork", "excavation", "steel", "mesh")
    return {
        name: Number(getattr(bill.total, name), TWO, f"=Obra!{letter(column)}{last}")
        for column, name in enumerate(names, 2)
    }


def _by_size(page: Page, bill: Bill, title: str, column: str, names: Sequence[str], of: Callable[[Entry], str]) -> None:
    kg: defaultdict[tuple[str, str], float] = defaultdict(float)
    for entry in bill.entries:
        kg[of(entry), entry.bar.size.name] += entry.kg
    head, count, rows = page.row, len(bill.sizes), list[list[Cell]]()
    for name in names:
        cells = [
            Number(kg[name, size.name], ONE, _sum_where(bill, KG, {column: "$A{r}", SIZE: f"{letter(i)}${head}"}))
            for i, size in enumerate(bill.sizes, 1)
        ]
        formula = f"=SUM(B{{r}}:{letter(count)}{{r}})" if cells else ""
        rows.append([name, *cells, Number(sum(cell.value for cell in cells), ONE, formula)])
    page.table((title, *(size.name for size in bill.sizes), "Total"), rows, range(1, count + 2))


def _sum_where(bill: Bill, summed: str, equal: dict[str, str]) -> str:
    """SUMIFS would read a level named `>2` or `P*` as a condition, so names are compared exactly."""

    def column(name: str) -> str:
        return f"Cartilla!${name}${FIRST_ROW}:${name}${FIRST_ROW + len(bill.entries) - 1}"

    tests = "*".join(f"EXACT({column(name)},{cell})" for name, cell in equal.items())
    return f"=SUMPRODUCT({tests}*{column(summed)})" if bill.entries else ""
