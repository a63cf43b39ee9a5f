"""Frames for the tests of beams, and their design."""

from dataclasses import dataclass, replace

import numpy as np

from bimnsr.analysis import analyse
from bimnsr.design import beams, columns
from bimnsr.design.clashes import clashes
from bimnsr.design.covers import verify_cover
from bimnsr.model.analysis import Analysis
from bimnsr.model.beam_lines import beam_lines
from bimnsr.model.building import Building
from bimnsr.model.floors import Slab
from bimnsr.model.geometry import Outline
from bimnsr.model.sections import Rect
from bimnsr.settings import Settings
from tests.buildings import CONCRETE, beam, grid_building


@dataclass(frozen=True)
class Designed:
    building: Building
    analysis: Analysis
    settings: Settings
    column_bars: tuple
    bars: tuple
    findings: tuple

    def verdict(self, bars=None):
        return beams.verify(self.building, self.bars if bars is None else bars, self.analysis, self.settings)

    def failing(self, bars=None):
        return {(check.id, check.clause) for check in self.verdict(bars).failing}

    def misplaced(self):
        own = set(self.bars)
        crossed = [c for c in clashes(self.column_bars + self.bars) if c.first in own or c.second in own]
        return [*crossed, *verify_cover(self.building, self.bars, self.settings).failing]

    def line(self, member):
        return next(line for line in beam_lines(self.building) if self.building.member[member] in line.members)

    def on_line(self, member, *roles):
        ids = {one.id for one in self.line(member).members}
        return [bar for bar in self.bars if bar.host in ids and (not roles or bar.role in roles)]


def designed(building, settings, analysis=None, with_columns=True):
    analysis = analysis or analyse(building, settings)
    column_bars = ()
    if with_columns:
        cages = columns.choose_cages(building, analysis, settings, beams.draft_strengths(building, analysis, settings))
        column_bars, _ = columns.reinforce(building, cages, settings)
    return Designed(
        building, analysis, settings, column_bars, *beams.reinforce(building, analysis, settings, column_bars)
    )


def split(members, id, share, second_section=None):
    """The members with one of them cut in two, and the node between the halves."""
    whole = next(member for member in members if member.id == id)
    node = tuple(round(a + share * (b - a), 1) for a, b in zip(whole.start, whole.end, strict=True))
    second = replace(whole, id=f"{id}b", start=node)
    halves = [replace(whole, end=node), second.resized(second_section) if second_section else second]
    return [member for member in members if member is not whole] + halves, node


def varied_frame(seed):
    """Two storeys with a secondary beam, a cantilever, tie beams, changes of section, and at times skew bays."""
    random = np.random.default_rng(seed)
    b, h = random.choice([300, 350, 400]), random.choice([450, 500, 600])
    side = max(b + 100, random.choice([450, 500, 600]))
    spans = random.integers(32, 62, random.integers(2, 5)) * 100.0, random.integers(35, 58, 2) * 100.0
    grid = grid_building(*spans, (3000, 3000), Rect(float(side), float(side)), Rect(float(b), float(h)))
    skew = 400 * (random.random() < 0.35)
    plan = {s.at[:2]: (s.at[0] + round(random.uniform(-skew, skew)), s.at[1]) for s in grid.supports}

    def moved(point):
        return (*plan[point[:2]], point[2])

    members = [replace(m, start=moved(m.start), end=moved(m.end)) for m in grid.members]
    slabs = [replace(s, outline=Outline(tuple(plan[corner] for corner in s.outline.outer))) for s in grid.slabs]
    changes = {"V-B3-C3-N1": Rect(float(b), h + 100.0), "V-A1-B1-N2": Rect(b - 50.0, float(h))}
    members = [m.resized(changes[m.id]) if m.id in changes and random.random() < 0.7 else m for m in members]

    members, first = split(members, "V-A1-B1-N1", 0.45)
    members, second = split(members, "V-A2-B2-N1", 0.45)
    members.append(beam("S1", *sorted([first, second]), Rect(250.0, float(h - random.choice([0, 100]))), level="N1"))

    roots = [moved((x, sum(spans[1]), 3000.0)) for x in (0.0, spans[0][0])]
    tips = [(x, y + 1400, z) for x, y, z in roots]
    arm = Rect(float(b), float(h - random.choice([0, 100])))
    members += [
        beam(f"K{i}", root, tip, arm, level="N1") for i, (root, tip) in enumerate(zip(roots, tips, strict=True))
    ]
    members.append(beam("R1", *tips, Rect(250.0, arm.h), level="N1"))
    corners = tuple(point[:2] for point in (roots[0], roots[1], tips[1], tips[0]))
    slabs.append(Slab("L-K", "N1", Outline(corners), 3000.0, 120.0, "solid", CONCRETE))

    bases = [moved((x, 0.0, 0.0)) for x in np.cumsum([0.0, *spans[0]]).tolist()]
    members += [beam(f"T{i}", bases[i], bases[i + 1], Rect(350.0, 400.0), "tie_beam") for i in range(len(bases) - 1)]
    supports = tuple(replace(support, at=moved(support.at)) for support in grid.supports)
    return replace(grid, members=tuple(members), slabs=tuple(slabs), supports=supports)
