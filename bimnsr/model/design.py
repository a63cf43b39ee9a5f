"""The finished design, of which every output is a view."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from bimnsr.model.analysis import Analysis
from bimnsr.model.bars import Bar
from bimnsr.model.building import Building
from bimnsr.model.checks import Check
from bimnsr.model.components import ComponentKind
from bimnsr.model.findings import Finding


@dataclass(frozen=True, slots=True)
class ElementType:
    """Elements with equal concrete and equal bars, which are drawn once.

    An instance is the ids of one beam line's members, of one column stack's, or of one footing or other element.
    """

    mark: str
    kind: Literal["beam", "tie_beam", "column", "footing", "joist"] | ComponentKind
    instances: tuple[tuple[str, ...], ...]


@dataclass(frozen=True)
class Design:
    """Bars of equal size and shape have equal marks. `checks` holds the governing case of each check on each member."""

    building: Building
    analysis: Analysis
    bars: tuple[Bar, ...]
    types: tuple[ElementType, ...]
    checks: tuple[Check, ...]
    findings: tuple[Finding, ...]

    @property
    def passes(self) -> bool:
        return all(check.ok for check in self.checks)

    @property
    def steel_kg(self) -> float:
        """Of the bars and of the welded mesh."""
        return sum(bar.mass_kg for bar in self.bars) + sum(mesh.mass_kg for mesh in self.building.meshes)

    @cached_property
    def bars_of(self) -> dict[str, tuple[Bar, ...]]:
        hosted: dict[str, list[Bar]] = {}
        for bar in self.bars:
            hosted.setdefault(bar.host, []).append(bar)
        return {host: tuple(bars) for host, bars in hosted.items()}

    @cached_property
    def type_of(self) -> dict[str, ElementType]:
        return {element: kind for kind in self.types for instance in kind.instances for element in instance}
