"""Structural concrete walls."""

from collections.abc import Sequence

from bimnsr.model.analysis import Analysis
from bimnsr.model.bars import Bar
from bimnsr.model.building import Building
from bimnsr.model.checks import Verdict
from bimnsr.model.findings import Finding
from bimnsr.settings import Settings


def reinforce(
    building: Building, analysis: Analysis, settings: Settings, placed: Sequence[Bar]
) -> tuple[Building, tuple[Bar, ...], tuple[Finding, ...]]:
    return building, (), ()


def verify(building: Building, bars: Sequence[Bar], analysis: Analysis, settings: Settings) -> Verdict:
    return Verdict()
