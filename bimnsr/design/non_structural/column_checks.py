"""The checks of a panel that stands by confining columns. Its anchors and its wires are judged as any other's."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from bimnsr.design.non_structural.placed import NEAR_THE_TOP, Cell, Rod
from bimnsr.design.non_structural.verifying import RULES, Inputs, Judge, Strip
from bimnsr.model.checks import Check
from bimnsr.model.units import KN, KN_M, KN_PER_M, MM, MM2, MPA, NONE, PERCENT, M
from bimnsr.nsr10 import non_structural as code
from bimnsr.nsr10.development import tension_lap, tension_length

PHI_FLEXURE, PHI_SHEAR = 0.90, 0.75
DEEPEST_BLOCK = 0.375 * 0.85  # of d, for a section that tension controls (C.10.3.4)


class ColumnJudge(Judge):
    @property
    def _largest_spacing(self) -> tuple[str, float]:
        """A low wall needs them no closer than grouted cells."""
        return "D.10.5.3", max(
            code.column_spacing(self.panel.wall.thickness, self.panel.height), RULES.vertical_spacing
        )

    def _of_the_strip(self, strip: Strip) -> Iterator[Check]:
        cell, held = strip.cell, self.panel.support == "held"
        height, load = cell.top - self.panel.bottom, max(strip.seismic, strip.wind)
        arm = height / (2 if held else 1)
        faces = [[rod for rod in cell.cage if side * rod.offset > 0] for side in (-1, 1)]
        sections = [self._section(rods, min((abs(rod.offset) for rod in rods), default=0.0), arm) for rods in faces]
        if cell.starter and not held:
            sections.append(self._section([cell.starter], -abs(cell.starter.offset), arm))
        strength, inputs = min(sections, key=lambda section: section[0])
        moment = load * arm**2 / 2
        loading = self._loading | {"q": (load, KN_PER_M), "h": (height, M), "n": (8 if held else 2, NONE)}
        yield self._check("column_flexure", "C.10.2", moment, PHI_FLEXURE * strength, KN_M, **inputs, **loading)
        sizes = {key: inputs[key] for key in ("fc", "b", "d")}
        capacity = PHI_SHEAR * 0.17 * code.COLUMN_FC**0.5 * inputs["b"][0] * inputs["d"][0]
        yield self._check("column_shear", "C.11.2.1.1", load * arm, capacity, KN, **sizes)
        yield from self._cage(cell)

    def _bending(self, rod: Rod, width: float, developed: float = 1.0) -> tuple[float, Inputs]:
        return self._section([rod], -abs(rod.offset), developed * self._development(rod))

    def _section(self, rods: Sequence[Rod], offset: float, anchored: float) -> tuple[float, Inputs]:
        """Mn of bars `offset` from the middle towards the face in tension, that go on for an `anchored` length."""
        b, d, fc = self.panel.column_length, self.panel.wall.thickness / 2 + offset, code.COLUMN_FC
        fy = min((rod.bar.fy for rod in rods), default=1.0)
        area = sum(rod.bar.size.area * min(anchored / self._development(rod), 1.0) for rod in rods)
        area = min(area, 0.85 * fc * b * DEEPEST_BLOCK * d / fy)
        a = area * fy / (0.85 * fc * b)
        inputs = {"As": (area, MM2), "fy": (fy, MPA), "fc": (fc, MPA), "b": (b, MM), "d": (d, MM), "a": (a, MM)}
        return area * fy * (d - a / 2), inputs

    def _development(self, rod: Rod) -> float:
        return tension_length(rod.db, rod.bar.fy, code.COLUMN_FC, self.panel.wall.thickness / 2 - abs(rod.offset))

    def _cage(self, cell: Cell) -> Iterator[Check]:
        panel, t = self.panel, self.panel.wall.thickness
        ratio = sum(rod.bar.size.area for rod in cell.cage) / (t * panel.column_length)
        yield self._check("column_bars", "D.10.5.4", code.COLUMN_BARS, len(cell.cage), NONE)
        yield self._check("column_ratio", "D.10.5.4", code.COLUMN_RATIO, ratio, PERCENT)
        spacing = max(b - a for a, b in pairwise((panel.bottom, *cell.hoops, cell.vertical.end)))
        yield self._check("column_hoops", "D.10.5.4", spacing, code.hoop_spacing(t), MM)
        if (rod := cell.starter) and rod.end < cell.top - NEAR_THE_TOP:
            lap = tension_lap(rod.db, rod.bar.fy, code.COLUMN_FC, t / 2 - abs(rod.offset))
            yield self._check("lap", "C.12.15.1", lap, rod.end - max(bar.start for bar in cell.cage), MM)
