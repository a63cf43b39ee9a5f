"""The steel that a building's bars put in each line. Equal lines with equal bars are read once."""

from collections.abc import Hashable, Iterator, Sequence
from itertools import accumulate

import numpy as np

from bimnsr.design.beams.lines import Line
from bimnsr.design.beams.stations import Stations
from bimnsr.design.beams.verifying.cage import Cage
from bimnsr.design.beams.verifying.steel import Steel
from bimnsr.model.bars import Bar
from bimnsr.model.geometry import Array


def read_steel(cage: Cage) -> Steel:
    return Steel(cage, Stations(cage.shape, cage.places))


def steel_of(lines: Sequence[Line], bars: Sequence[Bar]) -> Iterator[tuple[list[Line], Steel]]:
    """Each set of lines that have the same concrete and the same bars, with its steel."""
    hosted: dict[str, list[Bar]] = {}
    for bar in bars:
        hosted.setdefault(bar.host, []).append(bar)
    alike: dict[Hashable, tuple[list[Line], list[Bar], Array, Array]] = {}
    for line in lines:
        own = [bar for member in line.members for bar in hosted.get(member.id, ())]
        points = line.axes.to_local(np.reshape([point for bar in own for point in bar.points], (-1, 3)))
        steps = np.reshape([bar.step for bar in own], (-1, 3)) @ line.axes.basis.T
        points, steps = points.round(2) + 0.0, steps.round(4) + 0.0
        kinds = tuple((bar.size.diameter, bar.size.area, bar.fy, bar.radii, bar.count) for bar in own)
        alike.setdefault((line.shape, kinds, points.tobytes(), steps.tobytes()), ([], own, points, steps))[0].append(
            line
        )
    for equal, own, points, steps in alike.values():
        yield equal, read_steel(Cage(equal[0].shape, _local(own, points, steps)))


def _local(bars: list[Bar], points: Array, steps: Array) -> list[Bar]:
    corners = [(x, y, z) for x, y, z in points.tolist()]
    stops = accumulate(len(bar.points) for bar in bars)
    return [
        Bar(
            "",
            bar.role,
            bar.size,
            bar.fy,
            tuple(corners[stop - len(bar.points) : stop]),
            bar.radii,
            bar.count,
            (x, y, z),
        )
        for bar, stop, (x, y, z) in zip(bars, stops, steps.tolist(), strict=True)
    ]
