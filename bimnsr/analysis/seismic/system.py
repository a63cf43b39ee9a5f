"""The system of seismic resistance of a block in each direction, and the limits that come with it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bimnsr.analysis.model import Model
from bimnsr.analysis.seismic.blocks import Block
from bimnsr.analysis.seismic.classification import Classification
from bimnsr.analysis.seismic.masses import Bodies
from bimnsr.analysis.seismic.shares import Shares, shares_of
from bimnsr.analysis.seismic.storeys import Storeys
from bimnsr.catalogue import Message
from bimnsr.model.checks import Check, Verdict
from bimnsr.model.findings import Finding, error, info, warning
from bimnsr.model.geometry import Mask
from bimnsr.model.hazard import HazardZone
from bimnsr.model.materials import Grade
from bimnsr.model.units import NONE, PERCENT, M
from bimnsr.nsr10 import systems
from bimnsr.nsr10.lateral_force import approximate_period

AXIS_NAMES = ("X", "Y")
MOST_OUT_OF_PLANE = 0.5  # of a storey's shear; beyond it a direction has no system to speak of


@dataclass(frozen=True, eq=False)
class Systems:
    """`directions`, `rows` and `r0` are by direction. `held` marks the storeys under a diaphragm."""

    model: Model
    block: Block
    storeys: Storeys
    shares: Shares
    directions: tuple[Classification, ...]
    held: Mask

    @property
    def height(self) -> float:
        return float(self.storeys.elevations[-1] - self.block.base)

    @cached_property
    def grade(self) -> Grade:
        makes = [make for direction in self.directions for make in direction.makes]
        return self.model.settings.seismic.dissipation or systems.least_grade(makes, self._zone, self.height)

    @cached_property
    def rows(self) -> tuple[systems.System, ...]:
        """Of the systems of a direction, that with the least R0 (A.3.2.4.1). A frame, which asks more, wins a tie."""
        return tuple(min(rows, key=lambda row: (row.r0, row.kind != "frame")) for rows in self._all_rows)

    @cached_property
    def r0(self) -> tuple[float, ...]:
        capped = (systems.combined_in_plan(own.r0, other.r0) for own, other in (self.rows, self.rows[::-1]))
        return tuple(min(value, self.model.settings.seismic.r0 or value) for value in capped)

    @property
    def overstrength(self) -> float:
        return max(row.overstrength for rows in self._all_rows for row in rows)

    @cached_property
    def ta(self) -> float:
        kinds = {row.kind for rows in self._all_rows for row in rows}
        return min(approximate_period(self.height, moment_frame=kind == "frame") for kind in kinds)

    @property
    def is_mixed(self) -> bool:
        return any(direction.is_mixed for direction in self.directions)

    @cached_property
    def verdict(self) -> Verdict:
        findings = [finding for direction in self.directions for finding in self._on_direction(direction)]
        if (stated := self.model.settings.seismic.r0) and stated > max(self.r0):
            values = {"r0": stated, "limit": max(self.r0), "structure": self.block.id, "grade": self.grade}
            findings.append(warning("seismic.r0_too_high", **values))
        return Verdict((*self._limits(), *self._in_both_directions()), tuple(findings))

    @property
    def _zone(self) -> HazardZone:
        return self.model.hazard.zone

    @cached_property
    def _all_rows(self) -> list[list[systems.System]]:
        return [[systems.system(kind, self.grade, variant) for kind, variant in one.makes] for one in self.directions]

    def _limits(self) -> Iterator[Check]:
        rows = [row for own in self._all_rows for row in own]
        governing = min(rows, key=lambda row: row.height_limit(self._zone))
        if math.isfinite(limit := governing.height_limit(self._zone)):
            check, case = "seismic.height" if limit else "seismic.system_allowed", f"{governing.row} {self.grade}"
            yield Check(check, self.block.id, "A.3.2.3", self.height, limit, M, combination=case)
        if self._zone == "high" and any(row.variant == "partially_reinforced" for row in rows):
            most = systems.PARTIALLY_REINFORCED_STOREYS * (self.model.hazard.use_group == "I")
            yield Check("seismic.system_storeys", self.block.id, "A.3.2.3", len(self.storeys), most, NONE)

    def _in_both_directions(self) -> Iterator[Check]:
        """Where there is no diaphragm, a wall that has others across it may still carry its own mass out of plane."""
        for j, direction in enumerate(self.directions if len(self.block.walls) else ()):
            across = self.shares.out_of_plane[j] * (direction.counted & (self.held | ~self.shares.walled[j]))
            worst, case = int(across.argmax()), f"E{AXIS_NAMES[j]}"
            member = f"{self.block.id}/{self.storeys.names[worst]}"
            share = max(float(across[worst]), 0.0)
            yield Check("seismic.system_in_plane", member, "A.3.1.4", share, MOST_OUT_OF_PLANE, PERCENT, {}, case)

    def _on_direction(self, direction: Classification) -> Iterator[Finding]:
        row = self.rows[direction.direction]
        said = {"structure": self.block.id, "direction": AXIS_NAMES[direction.direction]}
        taken, shares = Message(f"system.{row.kind}"), {"shear": direction.wall_share, "load": direction.gravity_share}
        if direction.contradicts:
            stated = Message(f"system.{self.model.settings.seismic.system}")
            yield error("seismic.system_contradicted", **said, **shares, stated=stated, system=taken)
        if len(self.block.walls):
            yield info("seismic.system_found", **said, **shares, system=taken, row=row.row)
        if not direction.has_bays and not direction.walled.any():
            yield warning("seismic.no_bays", **said, system=taken, grade=self.grade)
        if row.kind == "dual":
            yield info("seismic.dual", **said)
        if levels := [self.storeys.names[i] for i in np.flatnonzero(direction.open_under_walls)]:
            yield error("seismic.stiff_over_flexible", **said, levels=", ".join(levels))
        elif direction.is_mixed:
            yield warning("seismic.mixed_in_height", **said)


def systems_of(model: Model, block: Block, storeys: Storeys, bodies: Bodies) -> Systems:
    shares, storey = shares_of(model, block, storeys, bodies), storeys.storey_under(bodies.at[:, 2])
    above = np.bincount(storey, bodies.mass, len(storeys))[::-1].cumsum()[::-1]
    counted = above >= systems.LIGHT_TOP_SHARE * above[0]
    directions = tuple(Classification(model, block, shares, counted, j) for j in (0, 1))
    return Systems(
        model, block, storeys, shares, directions, np.isin(np.arange(len(storeys)), storey[bodies.plate >= 0])
    )
