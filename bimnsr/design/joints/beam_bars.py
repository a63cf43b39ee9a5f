"""The longitudinal bars with which each beam meets a joint, found from their geometry."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from bimnsr.design.columns.verifying.lines import End, hook_beyond
from bimnsr.model.bars import Bar
from bimnsr.model.beam_lines import BeamLine, beam_lines
from bimnsr.model.building import Building
from bimnsr.model.geometry import Point
from bimnsr.model.members import Member

ALONG = 0.9  # cosine to the beam's axis above which a leg runs along it
SIDE_BARS = 0.1  # of the depth, either side of the middle: bars there are not flexural
LEAST_RUN = 150.0
OUTSIDE = 10.0  # bars are counted this far out from the column's face


@dataclass(frozen=True, slots=True)
class Run:
    """A bar along a beam line, from `start` to `end` in its x, to the outside of its hooks."""

    area: float
    diameter: float
    fy: float
    start: float
    end: float
    height: float
    first: End
    last: End


@dataclass(frozen=True, slots=True)
class Entering:
    """A bar at the face of a joint. `height` is above the soffit, and `reach` how far it goes beyond that face."""

    area: float
    diameter: float
    fy: float
    top: bool
    height: float
    reach: float
    end: End


@dataclass(frozen=True, slots=True)
class BeamFace:
    """`through` is the size of the column along the beam."""

    beam: Member
    through: float
    bars: tuple[Entering, ...]


class BeamBars:
    def __init__(self, building: Building, bars: Sequence[Bar]) -> None:
        self._building, self._bars = building, bars
        self._runs: dict[str, list[Run]] = {}

    def at(self, beam: Member, node: Point) -> BeamFace:
        line = self._line_of[beam.id]
        crossing = next((c for c in line.supports if c.at == node), None) or next(
            c for c in line.carried if c.at == node
        )
        ahead = beam.start == node
        face = crossing.far if ahead else crossing.near
        probe = face + (OUTSIDE if ahead else -OUTSIDE)
        middle, depth = float(line.axes.to_local(beam.body_start)[2]), beam.section.h
        found = []
        for run in self._runs_of(line):
            height = run.height - middle
            if run.start < probe < run.end and SIDE_BARS * depth < abs(height) < depth / 2:
                reach, end = (face - run.start, run.first) if ahead else (run.end - face, run.last)
                found.append(Entering(run.area, run.diameter, run.fy, height > 0, depth / 2 + height, reach, end))
        return BeamFace(beam, crossing.far - crossing.near, tuple(found))

    @cached_property
    def _line_of(self) -> dict[str, BeamLine]:
        return {member.id: line for line in beam_lines(self._building) for member in line.members}

    @cached_property
    def _hosted(self) -> dict[str, list[Bar]]:
        hosted: dict[str, list[Bar]] = {}
        for bar in self._bars:
            hosted.setdefault(bar.host, []).append(bar)
        return hosted

    def _runs_of(self, line: BeamLine) -> list[Run]:
        if line.id not in self._runs:
            bars = [bar for member in line.members for bar in self._hosted.get(member.id, ())]
            self._runs[line.id] = [run for bar in bars for run in _runs(bar, line)]
        return self._runs[line.id]


def _runs(bar: Bar, line: BeamLine) -> list[Run]:
    points = line.axes.to_local(bar.points).tolist()
    legs = [b[0] - a[0] for a, b in pairwise(points)]
    longest = max(range(len(legs)), key=lambda i: abs(legs[i]))
    sense = math.copysign(1.0, legs[longest])
    along = [i for i, leg in enumerate(legs) if sense * leg > ALONG * math.dist(points[i], points[i + 1])]
    if abs(legs[longest]) < LEAST_RUN or longest not in along:
        return []
    first, last = along[0], along[-1]
    ends = hook_beyond(bar, range(first - 1, -1, -1), -1), hook_beyond(bar, range(last, len(legs) - 1), 1)
    x = points[first][0], points[last + 1][0]
    if sense < 0:
        ends, x = ends[::-1], x[::-1]
    db = bar.size.diameter
    start, end = x[0] - db / 2 * bool(ends[0].angle), x[1] + db / 2 * bool(ends[1].angle)
    dx, _, dz = (line.axes.basis @ np.array(bar.step)).tolist()
    height = points[longest][2]
    return [
        Run(bar.size.area, db, bar.fy, start + n * dx, end + n * dx, height + n * dz, *ends) for n in range(bar.count)
    ]
