"""The system of seismic resistance of a block in each direction, and the limits that come with it."""

import math
from dataclasses import dataclass

import numpy as np

from bimnsr.analysis.model import Model
from bimnsr.analysis.seismic.blocks import Block
from bimnsr.analysis.seismic.storeys import Storeys
from bimnsr.catalogue import Message
from bimnsr.model.checks import Check, Verdict
from bimnsr.model.findings import warning
from bimnsr.model.materials import Grade
from bimnsr.model.seismic import SystemKind
from bimnsr.model.units import M
from bimnsr.nsr10 import systems
from bimnsr.nsr10.lateral_force import approximate_period

LEAST_ALIGNMENT = 0.5  # cosine between a bay and a direction that it resists
AXIS_NAMES = ("X", "Y")


@dataclass(frozen=True, eq=False)
class Systems:
    """`rows` and `r0` are by direction."""

    rows: tuple[systems.System, ...]
    r0: tuple[float, ...]
    grade: Grade
    height: float
    ta: float
    verdict: Verdict

    @property
    def overstrength(self) -> float:
        return max(row.overstrength for row in self.rows)


def systems_of(model: Model, block: Block, storeys: Storeys) -> Systems:
    options, zone = model.settings.seismic, model.hazard.zone
    height = float(storeys.elevations[-1] - block.base)
    framed = (np.abs(block.spans.direction @ block.axes.T) >= LEAST_ALIGNMENT).sum(axis=0) > 0
    found: list[SystemKind] = ["frame" if has_bays else "inverted_pendulum" for has_bays in framed]
    kinds = tuple(options.system or kind for kind in found)
    grade = options.dissipation or systems.least_grade(kinds, zone, height)
    rows = tuple(systems.system(kind, grade) for kind in kinds)
    r0 = tuple(systems.combined_in_plan(own.r0, other.r0) for own, other in (rows, rows[::-1]))
    r0 = tuple(min(value, options.r0 or value) for value in r0)

    checks = []
    governing = min(rows, key=lambda row: row.height_limit(zone))
    if math.isfinite(limit := governing.height_limit(zone)):
        check = "seismic.height" if limit else "seismic.system_allowed"
        checks.append(Check(check, block.id, "A.3.2.3", height, limit, M, combination=f"{governing.row} {grade}"))
    findings = [
        warning("seismic.no_bays", structure=block.id, direction=name, system=Message(f"system.{kind}"), grade=grade)
        for name, has_bays, kind in zip(AXIS_NAMES, framed, kinds, strict=True)
        if not has_bays
    ]
    if options.r0 and options.r0 > max(r0):
        findings.append(warning("seismic.r0_too_high", r0=options.r0, limit=max(r0), structure=block.id, grade=grade))
    ta = min(approximate_period(height, moment_frame=kind == "frame") for kind in kinds)
    return Systems(rows, r0, grade, height, ta, Verdict(tuple(checks), tuple(findings)))
