"""The verdict on a building, from its concrete, its bars and its forces alone."""

from collections.abc import Sequence

from bimnsr.design import (
    beams,
    columns,
    floors,
    foundations,
    joints,
    masonry,
    non_structural,
    retaining,
    stairs,
    tanks,
    walls,
)
from bimnsr.design.clashes import verify_clashes
from bimnsr.design.covers import verify_cover
from bimnsr.design.steel_grade import verify_steel_grade
from bimnsr.model.analysis import Analysis
from bimnsr.model.bars import Bar
from bimnsr.model.building import Building
from bimnsr.model.checks import Verdict
from bimnsr.model.forces import Strengths
from bimnsr.settings import Settings


def strengths(building: Building, bars: Sequence[Bar], analysis: Analysis, settings: Settings) -> Strengths:
    of_frame = {**beams.strengths(building, bars), **columns.strengths(building, bars, analysis)}
    given = building, bars, analysis, settings
    return {**of_frame, **walls.strengths(*given), **masonry.strengths(*given)}


def verify_members(building: Building, bars: Sequence[Bar], analysis: Analysis, settings: Settings) -> Verdict:
    beam_strengths = beams.strengths(building, bars)
    tied = foundations.with_tie_actions(building, analysis, settings)
    return (
        beams.verify(building, bars, tied, settings)
        + columns.verify(building, bars, tied, settings, beam_strengths)
        + joints.verify(building, bars, analysis, settings, beam_strengths)
        + walls.verify(building, bars, analysis, settings)
        + masonry.verify(building, bars, analysis, settings)
        + foundations.verify(building, bars, analysis, settings)
        + verify_steel_grade(bars, analysis)
    )


def verify_carried(building: Building, bars: Sequence[Bar], analysis: Analysis, settings: Settings) -> Verdict:
    """What is reinforced once, on the final frame."""
    kinds = (floors.verify, stairs.verify, retaining.verify, tanks.verify, non_structural.verify)
    return sum((of_kind(building, bars, analysis, settings) for of_kind in kinds), Verdict())


def verify_placing(building: Building, bars: Sequence[Bar], settings: Settings) -> Verdict:
    return verify_cover(building, bars, settings) + verify_clashes(bars)


def verify(building: Building, bars: Sequence[Bar], analysis: Analysis, settings: Settings) -> Verdict:
    members = verify_members(building, bars, analysis, settings) + verify_carried(building, bars, analysis, settings)
    return analysis.verdict + members + verify_placing(building, bars, settings)
