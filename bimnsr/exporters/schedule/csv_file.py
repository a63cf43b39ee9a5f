"""The bar schedule as CSV."""

import csv
from pathlib import Path

from bimnsr.exporters.drawing.bar_sketches import leg_sizes
from bimnsr.exporters.drawing.fonts import printable
from bimnsr.exporters.drawing.numbers import centimetres
from bimnsr.exporters.elements import KINDS
from bimnsr.exporters.schedule.bill import Bill

HEADER = (
    *("nivel", "clase", "elemento", "marca", "uso", "barra", "medidas_m", "longitud_m"),
    *("por_elemento", "elementos", "cantidad", "kg_por_m", "peso_kg"),
)


def write_csv(bill: Bill, path: Path) -> None:
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(HEADER)
        for entry in bill.entries:
            bar = entry.bar
            names = map(_inert, (entry.level, KINDS[entry.kind], entry.element, bar.mark, entry.role, bar.size.name))
            counts = (entry.each, entry.elements, entry.count)
            weights = (f"{bar.size.kg_per_m:.3f}", f"{entry.kg:.3f}")
            writer.writerow([*names, leg_sizes(bar), centimetres(bar.length), *counts, *weights])


def _inert(text: str) -> str:
    """An apostrophe keeps a spreadsheet from reading a name as a formula."""
    text = printable(text)
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
