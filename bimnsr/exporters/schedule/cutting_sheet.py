"""The worksheets of the cutting plan: what to buy, and how to cut it."""

from collections import Counter
from collections.abc import Iterable

from bimnsr.exporters.schedule.bill import Bill, mark_order
from bimnsr.exporters.schedule.cells import ONE, SHARE, TWO, WHOLE, Book, Cell, Number, Page
from bimnsr.exporters.schedule.cutting import Cut, Plan, centimetres, waste
from bimnsr.exporters.schedule.steel_sheets import FIRST_ROW
from bimnsr.model.materials import BarSize

MOST_MARKS = 4


def cutting_sheet(book: Book, bill: Bill, plans: dict[BarSize, Plan]) -> Number:
    """Returns the mass of the offcuts, as other worksheets refer to it."""
    offcuts = _purchase(Page(book, "Compra", "Pedido de varillas", (24, 14, 14, 14, 14, 16)), plans)
    page = Page(book, "Corte", "Plan de corte", (8, 11, 10, 90, 11, 11))
    marks: dict[tuple[BarSize, int], set[str]] = {}
    for bar in bill.design.bars:
        marks.setdefault((bar.size, centimetres(bar)), set()).add(bar.mark)
    rows: list[list[Cell]] = [
        [
            size.name,
            Number(cut.stock / 100, TWO),
            Number(cut.times),
            " + ".join(_pieces(n, length, marks[size, length]) for length, n in Counter(cut.pieces).items()),
            Number(sum(cut.pieces) / 100, TWO),
            Number((cut.stock - sum(cut.pieces)) / 100, TWO, "=B{r}-E{r}"),
        ]
        for size, plan in plans.items()
        for cut in plan.cuts
    ]
    head = ("Barra", "Varilla (m)", "Varillas", "Cortes de cada varilla: cantidad × longitud (marcas de esa longitud)")
    page.table((*head, "Usado (m)", "Despunte (m)"), rows, [2])
    page.sheet.freeze_panes(FIRST_ROW - 1, 0)
    page.sheet.repeat_rows(FIRST_ROW - 2)
    return offcuts


def _purchase(page: Page, plans: dict[BarSize, Plan]) -> Number:
    unit_mass = {size: f"Acero!$C${FIRST_ROW + index}" for index, size in enumerate(plans)}
    order: list[list[Cell]] = [
        [
            size.name,
            Number(stock / 100, TWO),
            Number(count, WHOLE),
            Number(stock / 100 * count * size.kg_per_m, ONE, f"=B{{r}}*C{{r}}*{unit_mass[size]}"),
        ]
        for size, plan in plans.items()
        for stock, count in _stock_counts(plan.cuts)
    ]
    page.table(("Barra", "Varilla (m)", "Varillas", "Peso (kg)"), order, [2, 3])

    page.heading("Desperdicio")
    rows: list[list[Cell]] = []
    for size, plan in plans.items():
        lengths = (plan.used, plan.bought, plan.bound)
        masses = [Number(cm / 100 * size.kg_per_m, ONE, f"={cm / 100}*{unit_mass[size]}") for cm in lengths]
        shares = [Number(plan.bought / plan.used - 1, SHARE, "=C{r}/B{r}-1")]
        rows.append([size.name, *masses, *shares, Number(plan.bound / plan.used - 1, SHARE, "=D{r}/B{r}-1")])
    head = (
        "Barra",
        "Colocado (kg)",
        "Comprado (kg)",
        "Cota inferior (kg)",
        "Desperdicio",
        "Desperdicio mínimo posible",
    )
    last = page.table(head, rows, [1, 2, 3])
    if plans:
        shares = [Number(share, SHARE, f"={c}{last}/B{last}-1") for share, c in zip(waste(plans), "CD", strict=True)]
        page.write(["Toda la obra", "", "", "", *shares], "total")
    page.notes(
        "Ningún plan de corte con estas varillas compra menos que la cota inferior.",
        "El plan corta toda la obra de una vez, por longitudes rotuladas. Cortar piso por piso deja más despuntes.",
    )
    offcuts = sum((plan.bought - plan.used) / 100 * size.kg_per_m for size, plan in plans.items())
    return Number(offcuts, ONE, f"=Compra!C{last}-Compra!B{last}")


def _stock_counts(cuts: Iterable[Cut]) -> list[tuple[int, int]]:
    counts: Counter[int] = Counter()
    for cut in cuts:
        counts[cut.stock] += cut.times
    return sorted(counts.items())


def _pieces(count: int, length: int, marks: set[str]) -> str:
    names = sorted(marks, key=mark_order)
    return f"{count} × {length / 100:.2f} ({', '.join(names[:MOST_MARKS])}{'…' * (len(names) > MOST_MARKS)})"
