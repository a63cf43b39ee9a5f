"""Sections that pass: kept, grown, or searched for the least cost."""

from bimnsr.design.sizing.frames import Frames
from bimnsr.design.sizing.growing import Grower
from bimnsr.design.sizing.optimizing import cheapest
from bimnsr.design.sizing.remarks import sizing_findings
from bimnsr.design.sizing.wall_proposals import proposed_walls
from bimnsr.design.trial import Trial
from bimnsr.model.building import Building
from bimnsr.model.findings import Finding
from bimnsr.model.progress import Progress, silent
from bimnsr.settings import Settings

__all__ = ["proposed_walls", "sized"]


def sized(building: Building, settings: Settings, progress: Progress = silent) -> tuple[Trial, tuple[Finding, ...]]:
    frames = Frames(building, settings)
    grower = Grower(frames, settings, progress)
    candidate = grower.grown()
    if settings.sizing.mode == "optimize" and candidate.passes:
        candidate = cheapest(grower, candidate)
    return candidate.trial, sizing_findings(grower, candidate)
