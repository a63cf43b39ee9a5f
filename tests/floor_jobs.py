"""Small floors of each kind, reinforced with no frame bars in their way unless some are given."""

from dataclasses import dataclass, replace
from itertools import accumulate, pairwise, product

import shapely

from bimnsr.design import floors
from bimnsr.design.clashes import clashes
from bimnsr.design.covers import verify_cover
from bimnsr.design.floors.decks import decks
from bimnsr.design.floors.verifying.building import verify_decks
from bimnsr.model.building import Building, Level
from bimnsr.model.floors import Slab
from bimnsr.model.geometry import Outline
from bimnsr.model.sections import Rect
from bimnsr.model.walls import Wall, WallOpening
from tests.buildings import CONCRETE, grid_building, settings

HOUSING = settings()
STOREY = 2500.0


def one_floor(spans_x, spans_y, system="solid", depth=150.0, beams=Rect(350, 500), **more):
    building = grid_building(spans_x, spans_y, (3000,), beams=beams, slab=depth)
    return with_slabs(building, system=system, roof=False, **more)


def with_slabs(building, **changes):
    return replace(building, slabs=tuple(replace(slab, **changes) for slab in building.slabs))


def with_hole(building, *corners):
    first, *others = building.slabs
    return replace(
        building, slabs=(replace(first, outline=Outline.of(first.outline.polygon - shapely.box(*corners))), *others)
    )


def with_balcony(building, x0, y0, x1, y1, **changes):
    balcony = replace(building.slabs[0], id="balcony", outline=Outline.box(x0, y0, x1, y1), **changes)
    return replace(building, slabs=(*building.slabs, balcony))


def flat_slab(spans_x, spans_y, depth):
    building = one_floor(spans_x, spans_y, depth=depth)
    slab = replace(building.slabs[0], outline=Outline.box(-225, -225, sum(spans_x) + 225, sum(spans_y) + 225))
    return replace(building, members=building.columns, slabs=(slab,))


@dataclass(frozen=True)
class Floor:
    building: object
    bars: tuple
    settings: object
    findings: tuple = ()
    frame_bars: tuple = ()

    @classmethod
    def of(cls, building, settings=HOUSING, frame_bars=()):
        building, findings = floors.laid_out(building, settings)
        return cls(*floors.reinforce(building, settings, frame_bars), settings, findings, tuple(frame_bars))

    @property
    def checks(self):
        return verify_decks(self.building, decks(self.building, self.settings), self.bars, self.settings).checks

    def failing(self):
        return {check.id for check in self.checks if not check.ok}

    def faults(self):
        """Whatever keeps it from being built: failing checks, short covers, and bars through one another."""
        checks = (*self.checks, *verify_cover(self.building, self.bars, self.settings).checks)
        hosts = {bar.host for bar in self.bars}
        met = [c for c in clashes(self.frame_bars + self.bars) if {c.first.host, c.second.host} & hosts]
        return [(c.id, c.member, round(c.ratio, 2), c.place) for c in checks if not c.ok] + [
            (c.first.host, c.second.host, c.place) for c in met
        ]

    def with_bars(self, change):
        """`change` gives each bar as it is to be, or nothing to leave it out."""
        return replace(self, bars=tuple(filter(None, map(change, self.bars))))


def wall_building(spans_x=(3000, 3300), spans_y=(3600,), storeys=1, thickness=120.0, depth=100.0, material="concrete"):
    """A box of walls on every grid line and no members. Inner walls have a door to the ceiling, and outer a window."""
    xs, ys = (list(accumulate(spans, initial=0.0)) for spans in (spans_x, spans_y))
    lines = [((a, y), (b, y), y in ys[1:-1]) for y in ys for a, b in pairwise(xs)]
    lines += [((x, a), (x, b), x in xs[1:-1]) for x in xs for a, b in pairwise(ys)]
    walls, slabs = [], []
    for storey in range(1, storeys + 1):
        bottom, top, level = STOREY * (storey - 1), STOREY * storey, f"N{storey}"
        door, window = WallOpening(600, 1500, bottom, top), WallOpening(900, 2100, bottom + 1000, bottom + 2000)
        made = {"concrete": CONCRETE if material == "concrete" else None, "level": level}
        walls += [
            Wall(f"M{n}-{level}", a, b, bottom, top, thickness, material, True, (door if inner else window,), **made)
            for n, (a, b, inner) in enumerate(lines)
        ]
        for n, ((x0, x1), (y0, y1)) in enumerate(product(pairwise(xs), pairwise(ys))):
            slabs.append(Slab(f"L{n}-{level}", level, Outline.box(x0, y0, x1, y1), top, depth, "solid", CONCRETE))
    levels = tuple(Level(f"N{storey}", STOREY * storey) for storey in range(storeys + 1))
    return Building("walls", levels, (), (), slabs=tuple(slabs), walls=tuple(walls))
