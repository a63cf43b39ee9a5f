"""The table of the bars that a sheet calls for."""

import re
from collections import Counter
from collections.abc import Iterable

from bimnsr.exporters.drawing.bar_sketches import icon, leg_sizes
from bimnsr.exporters.drawing.numbers import centimetres
from bimnsr.exporters.drawing.tables import Column, Icon, Row, Table
from bimnsr.model.bars import Bar

COLUMNS = (
    Column("Marca", 12.0),
    Column("Barra", 11.0),
    Column("Figura", 14.0),
    Column("Medidas exteriores (m)", 45.0),
    Column("L (m)", 12.0, 1.0),
    Column("Cant.", 12.0, 1.0),
    Column("Peso (kg)", 17.0, 1.0),
)
WIDTH = sum(column.width for column in COLUMNS)


class BarTables:
    """Makes the tables of a set of sheets, sketching each mark once."""

    def __init__(self, bars: Iterable[Bar]) -> None:
        self._sample = {bar.mark: bar for bar in bars}
        self._cells: dict[str, tuple[str | Icon, ...]] = {}

    def table(self, counts: Counter[str]) -> Table:
        rows, weights = [], dict[tuple[float, str], float]()
        for mark in sorted(counts, key=_in_order):
            bar = self._sample[mark]
            weight, size = counts[mark] * bar.mass_kg / bar.count, (bar.size.diameter, bar.size.name)
            weights[size] = weights.get(size, 0.0) + weight
            rows.append(Row([*self._described(bar), str(counts[mark]), f"{weight:.1f}"]))
        rows += [
            Row(["", name, "", "Subtotal", "", "", f"{kg:.1f}"], True) for (_, name), kg in sorted(weights.items())
        ]
        rows.append(Row(["", "", "", "Total de la plancha", "", "", f"{sum(weights.values()):.1f}"], True))
        return Table("CUADRO DE HIERROS DE ESTA PLANCHA", COLUMNS, rows)

    def _described(self, bar: Bar) -> tuple[str | Icon, ...]:
        if bar.mark not in self._cells:
            self._cells[bar.mark] = (bar.mark, bar.size.name, icon(bar), leg_sizes(bar), centimetres(bar.length))
        return self._cells[bar.mark]


def counted(bars: Iterable[Bar]) -> Counter[str]:
    counts: Counter[str] = Counter()
    for bar in bars:
        counts[bar.mark] += bar.count
    return counts


def _in_order(mark: str) -> tuple[str, int, str]:
    return re.sub(r"\d", "", mark), len(mark), mark
