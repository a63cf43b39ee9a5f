"""`cantidades.xlsx`. Every sum is a formula that leads back to the rows of the schedule."""

import io
from datetime import datetime
from pathlib import Path

import xlsxwriter

from bimnsr.exporters.drawing.fonts import printable
from bimnsr.exporters.schedule.bill import Bill
from bimnsr.exporters.schedule.cells import ONE, TWO, WHOLE, Book, Number, Page
from bimnsr.exporters.schedule.cutting import Plan
from bimnsr.exporters.schedule.cutting_sheet import cutting_sheet
from bimnsr.exporters.schedule.steel_sheets import schedule_sheet, steel_sheet, works_sheet
from bimnsr.model.materials import BarSize
from bimnsr.settings import Settings
from bimnsr.settings.sizing import Prices

FIXED_DATE = datetime(2000, 1, 1)  # equal input gives equal bytes
FAILS = "EL DISEÑO NO CUMPLE: estas cantidades no sirven para comprar ni para construir. Vea la memoria."


def write_workbook(bill: Bill, plans: dict[BarSize, Plan], settings: Settings, title: str, path: Path) -> None:
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as workbook:
        workbook.set_properties({"title": printable(title), "created": FIXED_DATE})
        book = Book(workbook, title, "" if bill.design.passes else FAILS)
        summary = Page(book, "Resumen", "Cantidades de obra", (44, 14, 10, 18, 20))
        schedule_sheet(book, bill)
        steel_sheet(book, bill)
        totals = works_sheet(book, bill)
        offcuts = cutting_sheet(book, bill, plans)
        _summary(summary, bill, settings.prices, totals, offcuts)
    path.write_bytes(file.getvalue())


def _summary(page: Page, bill: Bill, prices: Prices, totals: dict[str, Number], offcuts: Number) -> None:
    def priced(name: str, amount: Number, unit: str, price: float) -> list[str | Number]:
        return [name, amount, unit, Number(price, editable=True), Number(amount.value * price, WHOLE, "=B{r}*D{r}")]

    steel, concrete = f"(B{page.row + 1}+B{page.row + 2})", f"B{page.row + 3}"
    items = [
        priced("Acero en barras", totals["steel"], "kg", prices.steel),
        priced("Malla electrosoldada", totals["mesh"], "kg", prices.mesh),
        priced("Concreto", totals["concrete"], "m³", prices.concrete),
        priced("Formaleta", totals["formwork"], "m²", prices.formwork),
        priced("Excavación", totals["excavation"], "m³", prices.excavation),
    ]
    head = ("Ítem", "Cantidad", "Unidad", f"Precio unitario ({prices.currency})", f"Valor ({prices.currency})")
    page.table(head, items, [4])

    page.heading("Índices")
    area, total = f"B{page.row + 1}", bill.total
    page.write(["Acero total, barras y malla", Number(total.reinforcement, TWO, f"={steel}"), "kg"])
    page.write(["Área de entrepisos y cubiertas", Number(bill.floor_area, TWO), "m²"])
    for name, top, bottom, value, over, unit in (
        ("Acero por área", steel, area, total.reinforcement, bill.floor_area, "kg/m²"),
        ("Acero por volumen de concreto", steel, concrete, total.reinforcement, total.concrete, "kg/m³"),
        ("Concreto por área", concrete, area, total.concrete, bill.floor_area, "m³/m²"),
    ):
        if over:
            page.write([name, Number(value / over, TWO, f"={top}/{bottom}"), unit])
    if total.grout:
        page.write(["Mortero de relleno de la mampostería, sin precio", Number(total.grout, TWO), "m³"])
    page.write(["Despuntes del plan de corte", Number(offcuts.value, ONE, offcuts.formula), "kg"])
    page.notes(
        "Las cantidades son netas, sin desperdicio, y solo de lo diseñado: la memoria dice qué queda por fuera.",
        "El acero se pesa por su longitud rotulada, que es la suma de las medidas exteriores.",
        "La excavación tiene paredes verticales, desde la base de las columnas, sin sobreancho.",
        "Las celdas en azul son datos: al cambiarlas se recalcula el libro, salvo el plan de corte.",
    )
