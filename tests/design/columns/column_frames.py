"""Small frames whose columns are designed and verified alone, against beams of a stated strength."""

from dataclasses import dataclass, replace
from functools import cache

from bimnsr.analysis import analyse
from bimnsr.design import columns, joints
from bimnsr.design.clashes import verify_clashes
from bimnsr.design.covers import verify_cover
from bimnsr.model.forces import EndStrength
from bimnsr.model.foundations import Footing
from bimnsr.model.geometry import Outline
from bimnsr.model.sections import Rect
from tests.buildings import CONCRETE, grid_building, settings

BEAM_END = EndStrength(my_positive=90e6, my_negative=130e6)


@dataclass(frozen=True)
class Designed:
    building: object
    settings: object
    analysis: object
    beams: dict
    bars: tuple

    def verdict(self, bars=None):
        bars = self.bars if bars is None else bars
        arguments = (self.building, bars, self.analysis, self.settings, self.beams)
        return columns.verify(*arguments) + joints.verify(*arguments)

    def faults(self):
        verdict = self.verdict() + verify_clashes(self.bars) + verify_cover(self.building, self.bars, self.settings)
        errors = {finding.id for finding in verdict.findings if finding.severity == "error"}
        return {check.id for check in verdict.failing} | errors

    def failing_clauses(self, bars=None):
        return {check.clause for check in self.verdict(bars).failing}

    def check(self, check_id, member, bars=None):
        return next(c for c in self.verdict(bars).checks if (c.id, c.member) == (check_id, member))


def frame(*sections, storeys=None, flush=(0, 0), beams=Rect(350, 500)):
    """One bay each way, with a section for each storey."""
    grid = grid_building((5000,), (4500,), storeys or (3000,) * len(sections), sections[0], beams)
    return with_columns(grid, lambda m: replace(m, flush=flush).resized(sections[int(m.level[1:]) - 1]))


def with_columns(building, change):
    return replace(building, members=tuple(change(m) if m.kind == "column" else m for m in building.members))


def designed(building, grade="DMO", beam_end=BEAM_END, **tables):
    footings = tuple(
        Footing(
            f"Z{i}", "isolated", Outline.box(x - 1000, y - 1000, x + 1000, y + 1000), z, 600, CONCRETE, ((x, y, z),)
        )
        for i, (x, y, z) in enumerate(support.at for support in building.supports)
    )
    building, chosen = replace(building, footings=footings), settings(grade, **tables)
    analysis, beams = analyse(building, chosen), {beam.id: (beam_end, beam_end) for beam in building.beams}
    cages = columns.choose_cages(building, analysis, chosen, beams)
    bars = columns.reinforce(building, cages, chosen)[0] + joints.reinforce(building, cages, chosen, ())[0]
    return Designed(building, chosen, analysis, beams, bars)


@cache
def plain(grade):
    """Two storeys of 450 × 450 columns with 12 #6, clear from 0 to 2500 and from 3000 to 5500."""
    fixed = [{"members": ["columns"], "size": "#6", "count": 12, "hoop_size": "#3"}]
    return designed(frame(Rect(450, 450), Rect(450, 450)), grade, column_bars=fixed)


def singles(bars):
    """Each bar of each set by itself, as other programs write them."""
    return [
        replace(bar, points=tuple(tuple((shift + point).tolist()) for point in bar.points), count=1, step=(0, 0, 0))
        for bar in bars
        for shift in bar.shifts
    ]


def moved(bar, change):
    """`change` takes the number and the place of each point, and gives its new place."""
    return replace(bar, points=tuple(tuple(change(i, point)) for i, point in enumerate(bar.points)))
