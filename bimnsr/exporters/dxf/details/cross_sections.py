"""Cross sections of beams, columns and piles, and the sketches of their hoops."""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from bimnsr.exporters.drawing import layers
from bimnsr.exporters.drawing.bar_sketches import rounded_legs, sketch
from bimnsr.exporters.drawing.canvas import RIGHT, Canvas, Pen
from bimnsr.exporters.drawing.figures import Figure, stacked
from bimnsr.exporters.drawing.numbers import centimetres, metres
from bimnsr.exporters.drawing.shapes import box_of
from bimnsr.exporters.drawing.symbols import subcaption
from bimnsr.exporters.dxf.details.hoop_zones import Station, together
from bimnsr.exporters.dxf.details.seen_bars import Seen
from bimnsr.exporters.dxf.wording import bar_count, scale_note
from bimnsr.model.geometry import Array, Point2
from bimnsr.model.sections import Circle, Section, outline

SCALES = (20.0, 25.0, 50.0, 100.0)
LARGEST = 75.0  # on paper
SAME_LAYER = 22.0
SAME_ROW = 40.0


@dataclass(frozen=True, slots=True)
class Cut:
    """The `section` at `x`, its centroid at `centre` in the (y, z) of the axes from which the bars are seen."""

    x: float
    section: Section
    centre: Point2
    bars: tuple[tuple[Seen, Array], ...]
    station: Station | None

    @classmethod
    def at(cls, x: float, section: Section, centre: Point2, bars: Iterable[Seen], stations: Sequence[Station]) -> "Cut":
        met = tuple((each, places) for each in bars if len(places := each.cut(x)))
        return cls(x, section, centre, met, min(stations, key=lambda station: abs(station.x - x), default=None))

    @property
    def steel(self) -> float:
        return sum(each.bar.size.area * len(places) for each, places in self.bars)

    @property
    def ties(self) -> tuple[str, ...]:
        return self.station.marks if self.station else ()

    @property
    def likeness(self) -> Hashable:
        """Equal for cuts with the same ties and the same bars in each row, whatever the marks of those bars."""
        places = (
            (each.bar.size.name, round((z - self.centre[1]) / SAME_ROW))
            for each, ps in self.bars
            for z in ps[:, 1].tolist()
        )
        return self.section, self.ties, tuple(sorted(places))

    def counts(self, bars: Iterable[tuple[Seen, Array]] | None = None) -> str:
        """`3#6 + 2#5`."""
        counts, sample = Counter[str](), {}
        for each, places in sorted(self.bars if bars is None else bars, key=lambda met: -met[0].bar.size.diameter):
            counts[each.bar.size.name] += len(places)
            sample[each.bar.size.name] = each.bar
        return " + ".join(bar_count(count, sample[name]) for name, count in counts.items())


def section_scale(sections: Iterable[Section]) -> float:
    largest = max(max(section.b, section.h) for section in sections)
    return next((scale for scale in SCALES if largest <= LARGEST * scale), SCALES[-1])


def beam_section(cut: Cut, name: str, scale: float) -> Figure:
    """Seen from the beam's start, with a label for each layer of bars."""
    pen = Canvas(scale).pen
    _, low, right, high = _draw(pen, cut, np.array([-1.0, 1.0]))
    rows: list[list[tuple[Seen, Array]]] = []
    for met in sorted(cut.bars, key=lambda met: -met[1][0, 1]):
        if not rows or rows[-1][0][1][0, 1] - met[1][0, 1] > SAME_LAYER:
            rows.append([])
        rows[-1].append(met)
    middle = (low + high) / 2
    for row in sorted(rows, key=lambda row: -abs(row[0][1][0, 1] - cut.centre[1] - middle)):
        y, z = min(np.vstack([places for _, places in row]).tolist())
        target = (cut.centre[0] - y, z - cut.centre[1])
        inward = 1 if target[1] < middle else -1
        spots = [((right + 2 * pen.mm, target[1] + inward * step * pen.mm), RIGHT) for step in range(5)]
        pen.label(cut.counts(row), spots, target=target)
    return _titled(pen, f"CORTE {name}", together(cut.ties), scale_note(scale))


def plan_section(cut: Cut, title: str, scale: float, angle: float = 0.0) -> Figure:
    """Seen from above, turned by `angle` degrees to lie as it does in the plans."""
    pen = Canvas(scale).pen
    _draw(pen.turned(angle), cut, np.array([1.0, 1.0]))
    return _titled(pen, title, cut.counts(), together(cut.ties), scale_note(scale))


def tie_sketches(stations: Iterable[Station], scale: float, plane: Array) -> list[Figure]:
    """One for each mark. The rows of `plane` are the directions of the paper's x and y in the building."""
    figures = []
    for bar in {tie.bar.mark: tie.bar for station in stations for tie in station.ties}.values():
        title = subcaption(
            f"{bar.mark} {bar.size.name}", f"L={centimetres(bar.length)}", f"gancho {metres(rounded_legs(bar)[0])}"
        )
        figures.append(stacked([sketch(bar, scale, plane), title], 1.0, 0.5))
    return figures


def _titled(pen: Pen, title: str, *notes: str) -> Figure:
    return stacked([pen.canvas.figure(), subcaption(title, *filter(None, notes))], 1.5, 0.5)


def _draw(pen: Pen, cut: Cut, flip: Array) -> tuple[float, float, float, float]:
    ring = tuple((y * flip[0], z) for y, z in outline(cut.section))
    left, _, right, high = box = box_of(ring)
    if isinstance(cut.section, Circle):
        pen.circle((0.0, 0.0), cut.section.d / 2, layers.CONCRETE)
        pen.dimension(left, right, high + 3 * pen.mm, 0.0)
    else:
        pen.line(ring, layers.CONCRETE, closed=True)
        pen.chain((x for x, _ in ring), high + 3 * pen.mm, high + 0.8 * pen.mm)
        pen.upright_chain((y for _, y in ring), left - 3 * pen.mm, left - 0.8 * pen.mm)
    for tie in cut.station.ties if cut.station else ():
        moved = min(zip(tie.stations, tie.shifts[:, 1:].tolist(), strict=True), key=lambda at: abs(at[0] - cut.x))[1]
        pen.line((tie.path[:, 1:] + moved - cut.centre) * flip, layers.HOOPS)
    for each, places in cut.bars:
        for y, z in ((places - cut.centre) * flip).tolist():
            pen.circle((y, z), each.bar.size.diameter / 2, layers.BARS, filled=True)
    return box
