"""Small floors of each kind, reinforced with no frame bars in their way unless some are given."""

from dataclasses import dataclass, replace

import shapely

from bimnsr.design import floors
from bimnsr.design.clashes import clashes
from bimnsr.design.covers import verify_cover
from bimnsr.design.floors.verifying.building import verify_decks
from bimnsr.model.geometry import Outline
from bimnsr.model.sections import Rect
from tests.buildings import grid_building, settings

HOUSING = settings()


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
        return verify_decks(self.building, self.bars, self.settings).checks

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
