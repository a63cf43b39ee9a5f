"""Partitions, façades and parapets (A.9): masonry parted from the frame, with grouted cells anchored to the floors."""

from collections.abc import Sequence
from dataclasses import replace

from bimnsr.design.non_structural.actions import Exposure
from bimnsr.design.non_structural.building_up import built_wall, judge_of, without_clashes
from bimnsr.design.non_structural.drilling import PlacedSteel
from bimnsr.design.non_structural.panels import panels_of
from bimnsr.design.non_structural.remarks import remarks
from bimnsr.design.non_structural.surroundings import Surroundings
from bimnsr.design.non_structural.typical import typical_panels, typical_surroundings
from bimnsr.model.analysis import Analysis
from bimnsr.model.bars import Bar
from bimnsr.model.building import Building
from bimnsr.model.checks import Check, Verdict
from bimnsr.model.findings import Finding, info
from bimnsr.model.masonry import Panel
from bimnsr.model.masonry_shapes import designed_panels
from bimnsr.settings import Settings


def reinforce(
    building: Building, analysis: Analysis, settings: Settings, placed: Sequence[Bar]
) -> tuple[Building, tuple[Bar, ...], tuple[Finding, ...]]:
    if not settings.non_structural.design:
        return building, (), (info("non_structural.by_others"),)
    exposure, drawn = Exposure(analysis, settings), list[Panel]()
    if any(not wall.structural for wall in building.walls):
        drawn = _drawn(building, exposure, placed)
    typical = [
        built_wall([panel], typical_surroundings(building, panel), exposure, PlacedSteel(()))[0]
        for panel in typical_panels(building, exposure)
    ]
    if not drawn and not typical:
        return building, (), ()
    panels = (*(replace(panel, bars=()) for panel in drawn), *typical)
    bars = tuple(bar for panel in drawn for bar in panel.bars)
    return replace(building, masonry=building.masonry + panels), bars, tuple(remarks(panels, exposure))


def verify(building: Building, bars: Sequence[Bar], analysis: Analysis, settings: Settings) -> Verdict:
    if not (panels := designed_panels(building)):
        return Verdict()
    hosted: dict[str, list[Bar]] = {panel.id: [] for panel in panels}
    for bar in bars:
        if bar.host in hosted:
            hosted[bar.host].append(bar)
    exposure, checks = Exposure(analysis, settings), list[Check]()
    around = Surroundings(()) if all(panel.typical for panel in panels) else Surroundings.of(building)
    for panel in panels:
        concrete = typical_surroundings(building, panel) if panel.typical else around
        checks += judge_of(panel, concrete, exposure).checks(panel.bars if panel.typical else hosted[panel.id])
    return Verdict(tuple(checks))


def _drawn(building: Building, exposure: Exposure, placed: Sequence[Bar]) -> list[Panel]:
    around, steel = Surroundings.of(building), PlacedSteel(placed)
    walls = panels_of(building, around, exposure)
    return without_clashes([panel for panels in walls for panel in built_wall(panels, around, exposure, steel)])
