"""First sizes, by the code's tables, for what the source leaves unsized."""

import math
from dataclasses import dataclass

from bimnsr.importers.framing.panels import Panel
from bimnsr.model.beam_lines import BeamLine
from bimnsr.model.floors import SlabSystem
from bimnsr.model.sections import Rect
from bimnsr.nsr10.depths import (
    LEAST_BEAM_WIDTH,
    LEAST_COLUMN_SIDE,
    Continuity,
    beam_depth,
    one_way_slab_depth,
    two_way_slab_depth,
)
from bimnsr.settings.framing import Framing

STEP = 50.0
LEAST_DEPTH = 300.0
LEAST_SLAB = 100.0
LEAST_JOIST_FLOOR = 250.0
TIE_SPAN_RATIO = 20.0  # the strictest of C.15.13.3, as the grade is not known here
FLOOR_WEIGHT = 12e-3  # MPa: dead and live load of a usual floor with its beams
AXIAL_SHARE = 0.3  # of f'c, which leaves a column room for its seismic moments
USUAL_BEAM_WIDTH = 300.0
ONE_WAY_SHARE = 0.7  # of the longest span of a two-way panel


@dataclass(frozen=True, slots=True)
class Presizer:
    framing: Framing
    fy: float

    def beam(self, line: BeamLine, least_depth: float = LEAST_DEPTH) -> Rect:
        """One section for the whole line, from its most demanding span."""
        if line.members[0].kind == "tie_beam":
            side = _up(max(LEAST_DEPTH, *((span.end - span.start) / TIE_SPAN_RATIO for span in line.spans)), STEP)
            return Rect(USUAL_BEAM_WIDTH, side)
        depth = least_depth
        for index, span in enumerate(line.spans):
            continuous = (index > 0) + (index < len(line.spans) - 1)
            rows: tuple[Continuity, ...] = ("simple", "one_end", "both_ends")
            row: Continuity = "cantilever" if span.cantilever else rows[continuous]
            length = sum(member.length for member in span.members)
            depth = max(depth, beam_depth(length, row, self.fy, self.framing.brittle_partitions))
        depth = _up(depth, STEP)
        in_frame = any(support.kind == "column" for support in line.supports)
        least = USUAL_BEAM_WIDTH if in_frame else LEAST_BEAM_WIDTH["DES"]
        return Rect(_up(max(least, depth * (0.5 if in_frame else 0.3)), STEP), depth)

    @staticmethod
    def column(floor_area: float, fc: float) -> Rect:
        """A square for the area of all the floors that it carries."""
        side = _up(max(LEAST_COLUMN_SIDE["DES"], math.sqrt(floor_area * FLOOR_WEIGHT / (AXIAL_SHARE * fc))), STEP)
        return Rect(side, side)

    def system(self, panel: Panel) -> SlabSystem:
        """Solid up to the longest span, which is less for a panel that spans one way."""
        short, long = panel.spans
        return "solid" if short <= longest_solid_span(short, long, self.framing.slab_span) else "joist"

    def slab(self, panels: list[Panel], system: SlabSystem) -> float:
        """One thickness for all the panels."""
        depth = max(self._panel(panel, system) for panel in panels)
        return _up(max(depth, LEAST_SLAB), 10.0) if system == "solid" else _up(max(depth, LEAST_JOIST_FLOOR), STEP)

    def _panel(self, panel: Panel, system: SlabSystem) -> float:
        short, long = panel.spans
        row: Continuity = "cantilever" if panel.cantilever else "one_end"
        if not panel.cantilever:
            short, long = max(short - USUAL_BEAM_WIDTH, 1.0), max(long - USUAL_BEAM_WIDTH, 1.0)
        if system != "solid":
            return beam_depth(short, row, self.fy, self.framing.brittle_partitions)
        if panel.enclosed and long <= 2 * short:
            return two_way_slab_depth(long, short, self.fy)
        return one_way_slab_depth(short, row, self.fy, self.framing.brittle_partitions)


def longest_solid_span(short: float, long: float, slab_span: float) -> float:
    return (slab_span if long <= 2 * short else ONE_WAY_SHARE * slab_span) + 1.0


def _up(size: float, step: float) -> float:
    return math.ceil(round(size) / step) * step
