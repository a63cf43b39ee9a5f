"""The bars of the whole building. Each kind of member is placed around those that came before it."""

from collections.abc import Mapping
from dataclasses import dataclass

from bimnsr.design import beams, columns, foundations, joints, masonry, walls
from bimnsr.model.analysis import Analysis
from bimnsr.model.bars import Bar
from bimnsr.model.building import Building
from bimnsr.model.findings import Finding
from bimnsr.model.geometry import Point
from bimnsr.settings import Settings


@dataclass(frozen=True, slots=True)
class Reinforced:
    """The building with its foundations sized, and its bars."""

    building: Building
    bars: tuple[Bar, ...]
    findings: tuple[Finding, ...]


def reinforce(building: Building, analysis: Analysis, settings: Settings) -> Reinforced:
    draft = beams.draft(building, analysis, settings)
    thinnest = min(size.diameter for size in settings.detailing.column_bars)
    starters = dict.fromkeys((support.at for support in building.supports), thinnest)
    building, findings = _founded(building, analysis, settings, starters)
    # Footings give their pedestals forces, which may ask for thicker starters, and those for thicker footings.
    while True:
        tied = foundations.with_tie_actions(building, analysis, settings)
        cages = columns.choose_cages(building, tied, settings, draft.strengths)
        thicker = {node: db for node, db in columns.starter_diameters(cages).items() if db > starters.get(node, 0)}
        if not thicker:
            break
        starters |= thicker
        before, (building, more) = building, _founded(building, analysis, settings, starters)
        findings = (*(finding for finding in findings if finding.severity != "error" and finding not in more), *more)
        if building.footings == before.footings:
            break

    column_bars, column_findings = columns.reinforce(building, cages, settings)
    building, wall_bars, wall_findings = walls.reinforce(building, analysis, settings, column_bars)
    building, masonry_bars, masonry_findings = masonry.reinforce(building, analysis, settings, column_bars + wall_bars)
    upright_bars = column_bars + wall_bars + masonry_bars
    beam_bars, beam_findings = beams.reinforce(building, tied, settings, upright_bars, draft)
    joint_bars, joint_findings = joints.reinforce(building, cages, settings, beam_bars + wall_bars)
    frame_bars = upright_bars + joint_bars + beam_bars
    footing_bars, footing_findings = foundations.reinforce(building, analysis, settings, frame_bars)
    findings += column_findings + wall_findings + masonry_findings + beam_findings + joint_findings + footing_findings
    return Reinforced(building, footing_bars + frame_bars, findings)


def _founded(
    building: Building, analysis: Analysis, settings: Settings, starters: Mapping[Point, float]
) -> tuple[Building, tuple[Finding, ...]]:
    return foundations.size(building, analysis, settings, starters, settings.sizing.mode == "keep")
