"""The axial tension that a beam's bars can take on top of its bending in an earthquake."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache

import numpy as np

from bimnsr.design.floors.placed import Runs, runs
from bimnsr.model.analysis import Analysis
from bimnsr.model.bars import Bar
from bimnsr.model.beam_lines import BeamLine, beam_lines
from bimnsr.model.building import Building
from bimnsr.model.forces import MY
from bimnsr.model.members import Member
from bimnsr.nsr10.strength_factors import TENSION_CONTROLLED

LEVER = 0.8  # of a beam's depth, between its tension and its compression
STATIONS = 7


class BeamSpare:
    def __init__(self, building: Building, bars: Sequence[Bar], analysis: Analysis) -> None:
        self._hosted, self._forces = defaultdict[str, list[Bar]](list), analysis.forces
        for bar in bars:
            self._hosted[bar.host].append(bar)
        self._lines = {member.id: line for line in beam_lines(building) for member in line.members}
        self._factors = analysis.forces.factors(
            [combination for combination in analysis.strength if combination.seismic]
        )
        self._runs: dict[str, Runs] = {}
        self.tension = cache(self._least_tension)

    def _least_tension(self, beam: Member) -> float:
        """Over its clear length: the yield force of the steel developed at both faces, less what the moment takes."""
        line = self._lines[beam.id]
        first, last = (line.nodes[line.members.index(beam) + end] for end in (0, 1))
        span = next(
            (span for span in line.spans if beam in span.members and span.end > first and span.start < last), None
        )
        if span is None or not len(bars := self._of(line)):
            return 0.0
        free = (beam.section.h * (span.left is None), beam.section.h * (span.right is None))
        x = np.linspace(max(first, span.start + free[0]), min(last, span.end - free[1]), STATIONS)
        shares = bars.developed(x, *bars.lengths(beam.concrete.fc, beam.section.h))
        moments = self._forces.members[beam.id].at(x - first).combined(self._factors).magnitude[..., MY].max(axis=0)
        return max(
            float((TENSION_CONTROLLED * shares @ (bars.area * bars.fy) - moments / (LEVER * beam.section.h)).min()), 0.0
        )

    def _of(self, line: BeamLine) -> Runs:
        if (key := line.members[0].id) not in self._runs:
            top = np.array([0.0, 0.0, line.members[0].section.h / 2])
            bars = [bar for member in line.members for bar in self._hosted.get(member.id, ()) if len(bar.points) < 7]
            self._runs[key] = runs(bars, lambda points: (line.axes.to_local(points) - top) * (1, 1, -1))
        return self._runs[key]
