"""The record of one comparison that the regulation asks for."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from bimnsr.model.findings import Finding
from bimnsr.model.geometry import Point
from bimnsr.model.units import Unit

NO_CAPACITY_RATIO = 99.0  # stands for infinity, which JSON cannot hold
ROUND_OFF = 1e-9

Side = Literal["b", "h", "both"]


@dataclass(frozen=True, slots=True)
class Check:
    """`demand` may not exceed `capacity`. For a minimum, the demand is the minimum and the capacity what is there.

    Values are in internal units; `unit` says how to show them. `id` names the wording in the catalogue.
    `grow` is the side of the member's section whose enlargement relieves the check, if there is one.
    """

    id: str
    member: str
    clause: str
    demand: float
    capacity: float
    unit: Unit
    inputs: Mapping[str, tuple[float, Unit]] = field(default_factory=dict, hash=False)
    combination: str = ""
    place: Point | None = None
    grow: Side | None = None

    @property
    def ratio(self) -> float:
        if math.isnan(self.demand) or math.isnan(self.capacity) or self.demand == math.inf:
            return NO_CAPACITY_RATIO
        if self.capacity <= 0:
            return 0.0 if self.demand <= self.capacity else NO_CAPACITY_RATIO
        ratio = min(max(float(self.demand / self.capacity), 0.0), NO_CAPACITY_RATIO)
        return 1.0 if 1 < ratio <= 1 + ROUND_OFF else ratio

    @property
    def ok(self) -> bool:
        return self.ratio <= 1


@dataclass(frozen=True, slots=True)
class Verdict:
    checks: tuple[Check, ...] = ()
    findings: tuple[Finding, ...] = ()

    def __add__(self, other: "Verdict") -> "Verdict":
        return Verdict(self.checks + other.checks, self.findings + other.findings)

    @property
    def failing(self) -> tuple[Check, ...]:
        return tuple(check for check in self.checks if not check.ok)


def governing(checks: Iterable[Check]) -> tuple[Check, ...]:
    """The worst case of each check on each member, in order of first appearance."""
    worst: dict[tuple[str, str], Check] = {}
    for check in checks:
        key = (check.member, check.id)
        if key not in worst or check.ratio > worst[key].ratio:
            worst[key] = check
    return tuple(worst.values())
