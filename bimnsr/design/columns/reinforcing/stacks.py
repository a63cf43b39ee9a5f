"""The bars of every column, but for the hoops inside its joints."""

from dataclasses import dataclass, replace

from bimnsr.design.columns.reinforcing import hoops
from bimnsr.design.columns.reinforcing.cages import Cage, Cages
from bimnsr.design.columns.reinforcing.ties import Level, storey_level
from bimnsr.design.columns.reinforcing.verticals import Verticals, VerticalsBuilder
from bimnsr.design.columns.storeys import Column
from bimnsr.design.last_result import remembering_last
from bimnsr.model.bars import Bar
from bimnsr.model.building import Building
from bimnsr.model.findings import Finding
from bimnsr.nsr10 import hooks
from bimnsr.settings import Settings


@dataclass(frozen=True, slots=True)
class StackDetail:
    """`levels` and `elevations` are the hoops of each storey, and `base` those below the lowest joint."""

    column: Column
    cages: tuple[Cage, ...]
    verticals: Verticals
    levels: list[Level]
    elevations: list[list[float]]
    base: list[float]


def reinforce(building: Building, cages: Cages, settings: Settings) -> tuple[tuple[Bar, ...], tuple[Finding, ...]]:
    bars: list[Bar] = []
    for detail in stack_details(building, cages, settings):
        storeys = detail.column.storeys
        bars += detail.verticals.bars
        bars += hoops.hoop_bars(storeys[0], detail.levels[0], detail.base)
        for storey, level, elevations in zip(storeys, detail.levels, detail.elevations, strict=True):
            bars += hoops.hoop_bars(storey, level, elevations)
    return tuple(bars), cages.findings


@remembering_last
def stack_details(building: Building, cages: Cages, settings: Settings) -> list[StackDetail]:
    footings = building.footing_under
    return [
        _detail(replace(column, footing=footings.get(column.storeys[0].member.start)), stack, settings)
        for column, stack in cages.stacks
        if stack
    ]


def _detail(column: Column, cages: tuple[Cage, ...], settings: Settings) -> StackDetail:
    verticals = VerticalsBuilder(column, cages, settings).build()
    fy = settings.materials.fy
    levels = [storey_level(storey, cage, fy) for storey, cage in zip(column.storeys, cages, strict=True)]
    elevations = [
        hoops.storey_elevations(storey, cage, level, verticals.top)
        for storey, cage, level in zip(column.storeys, cages, levels, strict=True)
    ]
    return StackDetail(
        column, cages, verticals, levels, elevations, _base(column, cages[0], levels[0], verticals.bottom)
    )


def _base(column: Column, cage: Cage, level: Level, hooks_at: float) -> list[float]:
    if not column.grounded:
        return []
    storey = column.storeys[0]
    under_joint = storey.below.bottom if storey.below.beams else storey.foot
    above_bends = hooks_at + hooks.bend_radius(cage.foot.diameter) + level.thickness
    return hoops.base_elevations(under_joint - hoops.first_offset(cage), above_bends, cage.end_spacing * storey.rise)
