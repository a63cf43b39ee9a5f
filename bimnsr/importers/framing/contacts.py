"""Where the body of a beam meets a column or another beam, or nearly does."""

import math
from dataclasses import dataclass

from bimnsr.importers.framing.pieces import Beam, Column
from bimnsr.importers.framing.tolerances import FARTHEST_OFFSET, TOUCH

LEAST_BEARING = 40.0  # the width that two bodies must share; less is a graze
HEADROOM = 300.0  # a column may stop this far short of the beams over or under it
SEATED = 50.0
GLANCING = math.sin(math.radians(12))


@dataclass(frozen=True, slots=True)
class Touch:
    """A stretch of a beam, from `near` to `far` along it, that lies in another body or faces it past its end."""

    beam: Beam
    near: float
    far: float

    @property
    def along(self) -> float:
        return (self.near + self.far) / 2

    @property
    def gap(self) -> float:
        """How far short the beam stops; negative where it enters the other body."""
        return max(self.near - self.beam.run, -self.far)

    @property
    def at_start(self) -> bool:
        return self.along < self.beam.run / 2


def on_wall(beam: Beam, wall: Beam) -> list[tuple[Touch, float | None]]:
    """Where a beam crosses a wall or faces it, or meets its end in line; then with that end's distance along it."""
    if abs(beam.sine_to(wall)) > GLANCING:
        touch, met = _crossing(beam, wall)
        return [(touch, None)] if met.gap <= TOUCH else []
    ends = [(end, *beam.local(wall.at(end)[:2])) for end in (0.0, wall.run)]
    widest = beam.half + wall.half - LEAST_BEARING
    return [(Touch(beam, along, along), end) for end, along, across in ends if abs(across) <= widest]


def on_column(beam: Beam, column: Column) -> Touch | None:
    along, across = beam.local(column.centre(min(max(beam.top, column.bottom), column.top)))
    soffit, top = beam.faces(min(max(along, 0.0), beam.run))
    if soffit > column.top + HEADROOM or top < column.bottom - HEADROOM:
        return None
    alongs, acrosses = zip(*map(beam.local, column.corners(top)), strict=True)
    if min(max(acrosses), beam.half) - max(min(acrosses), -beam.half) < LEAST_BEARING:
        return None
    if abs(across) > FARTHEST_OFFSET and min(acrosses) * max(acrosses) > 0:
        return None
    return Touch(beam, min(alongs), max(alongs))


def on_beam(a: Beam, b: Beam, reach: float) -> tuple[Touch, Touch] | None:
    touches = _crossing(a, b) if abs(a.sine_to(b)) > GLANCING else _end_on(a, b, reach)
    if touches is None or max(touch.gap for touch in touches) > max(reach, TOUCH):
        return None
    soffits, tops = zip(*(t.beam.faces(min(max(t.along, 0.0), t.beam.run)) for t in touches), strict=True)
    return touches if max(soffits) <= min(tops) + SEATED else None


def _crossing(a: Beam, b: Beam) -> tuple[Touch, Touch]:
    sine = a.sine_to(b)
    on_b = -a.local(b.start[:2])[1] / sine
    on_a = a.local(b.at(on_b)[:2])[0]
    # A square end meets a skew face with its corner first.
    cotangent = math.sqrt(max(1 - sine**2, 0.0)) / abs(sine)
    half_a = b.half / abs(sine) + (a.half * cotangent if not 0 <= on_a <= a.run else 0.0)
    half_b = a.half / abs(sine) + (b.half * cotangent if not 0 <= on_b <= b.run else 0.0)
    return Touch(a, on_a - half_a, on_a + half_a), Touch(b, on_b - half_b, on_b + half_b)


def _end_on(a: Beam, b: Beam, reach: float) -> tuple[Touch, Touch] | None:
    """Beams nearly in line meet where the end of one lies in the other or faces it."""
    options = []
    for ending, met in ((a, b), (b, a)):
        for end in (0.0, ending.run):
            along, across = met.local(ending.at(end)[:2])
            if abs(across) <= a.half + b.half - LEAST_BEARING and -reach - TOUCH <= along <= met.run + reach + TOUCH:
                options.append((round(abs(across)), Touch(ending, end, end), Touch(met, along, along)))
    return min(options, key=lambda option: option[0])[1:] if options else None
