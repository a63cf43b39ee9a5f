"""What is to be bought and built: the rows of the bar schedule, and the concrete, formwork and excavation."""

import math
from collections import Counter
from dataclasses import dataclass
from functools import cached_property

from bimnsr.exporters.elements import KINDS, Element, elements, level_names
from bimnsr.model.bars import Bar
from bimnsr.model.building import Building
from bimnsr.model.design import Design
from bimnsr.model.materials import BarSize
from bimnsr.model.meshes import MeshSize
from bimnsr.model.quantities import concrete_volumes, floor_area, formwork_areas, grout_volumes
from bimnsr.model.units import M2, M3, M

ROLES = {
    "top": "Superior",
    "bottom": "Inferior",
    "skin": "Lateral",
    "vertical": "Longitudinal",
    "starter": "Arranque",
    "hoop": "Estribo",
    "crosstie": "Gancho",
    "hanger": "Suspensión",
    "horizontal": "Horizontal",
    "diagonal": "Diagonal",
    "anchor": "Anclaje",
}


@dataclass(frozen=True, slots=True)
class Entry:
    """A row of the schedule: `each` bars like `bar` in each of `elements` equal elements of one type and level."""

    kind: str
    level: str
    element: str
    bar: Bar
    each: int
    elements: int

    @property
    def count(self) -> int:
        return self.each * self.elements

    @property
    def metres(self) -> float:
        return self.count * M.of(self.bar.length)

    @property
    def kg(self) -> float:
        return self.metres * self.bar.size.kg_per_m

    @property
    def role(self) -> str:
        return ROLES.get(self.bar.role, "Barra")


@dataclass(slots=True)
class Work:
    """Of one kind of element at one level, in m³, m² and kg. `steel` is that of the bars."""

    kind: str
    level: str
    concrete: float = 0.0
    formwork: float = 0.0
    excavation: float = 0.0
    steel: float = 0.0
    mesh: float = 0.0
    grout: float = 0.0

    @property
    def reinforcement(self) -> float:
        return self.steel + self.mesh


@dataclass(frozen=True)
class Bill:
    design: Design

    @cached_property
    def elements(self) -> dict[str, Element]:
        return elements(self.design)

    @cached_property
    def entries(self) -> list[Entry]:
        instance_of = {host: ids for kind in self.design.types for ids in kind.instances for host in ids}
        counts: dict[tuple[str, str, str], dict[tuple[str, str], Counter[tuple[str, ...]]]] = {}
        samples: dict[tuple[str, str], Bar] = {}
        for element in self.elements.values():
            for bar in self.design.bars_of.get(element.id, ()):
                samples.setdefault((bar.mark, bar.role), bar)
                marks = counts.setdefault((element.kind, element.level, element.mark), {})
                marks.setdefault((bar.mark, bar.role), Counter())[instance_of.get(bar.host, (bar.host,))] += bar.count
        return [
            Entry(*place, samples[mark], each, instances)
            for place in sorted(counts, key=self._place_order)
            for mark in sorted(counts[place], key=lambda mark: mark_order(mark[0]))
            for each, instances in Counter(counts[place][mark].values()).items()
        ]

    @cached_property
    def works(self) -> list[Work]:
        building, works = self.design.building, dict[tuple[str, str], Work]()
        concrete, formwork, dug = concrete_volumes(building), formwork_areas(building), _excavation(building)
        grout = grout_volumes(building)
        for element in self.elements.values():
            work = works.setdefault((element.kind, element.level), Work(element.kind, element.level))
            work.concrete += M3.of(concrete.get(element.id, 0.0))
            work.grout += M3.of(grout.get(element.id, 0.0))
            work.formwork += M2.of(formwork.get(element.id, 0.0))
            work.excavation += M3.of(
                dug.get(element.id, concrete.get(element.id, 0.0) if element.kind == "tie_beam" else 0.0)
            )
            work.steel += sum(bar.mass_kg for bar in self.design.bars_of.get(element.id, ()))
        for mesh in building.meshes:
            host = self.elements[mesh.host]
            works[host.kind, host.level].mesh += mesh.mass_kg
        return [work for work in works.values() if work.concrete or work.reinforcement]

    @cached_property
    def meshes(self) -> dict[tuple[str, MeshSize], float]:
        """The m² of sheets, laps included, by level and size."""
        areas: dict[tuple[str, MeshSize], float] = {}
        for mesh in self.design.building.meshes:
            key = (self.elements[mesh.host].level, mesh.size)
            areas[key] = areas.get(key, 0.0) + M2.of(mesh.sheet_area)
        return areas

    @cached_property
    def total(self) -> Work:
        return summed(self.works)

    @cached_property
    def sizes(self) -> list[BarSize]:
        return sorted({bar.size for bar in self.design.bars}, key=lambda size: (size.diameter, size.name))

    @cached_property
    def kinds(self) -> list[str]:
        return [kind for kind in KINDS if any(work.kind == kind for work in self.works)]

    @cached_property
    def levels(self) -> list[str]:
        return list(dict.fromkeys(work.level for work in self.works))

    @cached_property
    def floor_area(self) -> float:
        return M2.of(floor_area(self.design.building))

    def _place_order(self, place: tuple[str, str, str]) -> tuple[int, int, tuple[str, int, str]]:
        kind, level, mark = place
        return self._storeys.get(level, 0), list(KINDS).index(kind), mark_order(mark)

    @cached_property
    def _storeys(self) -> dict[str, int]:
        return {name: index for index, name in enumerate(level_names(self.design.building))}


def summed(works: list[Work]) -> Work:
    figures = ((work.concrete, work.formwork, work.excavation, work.steel, work.mesh, work.grout) for work in works)
    return Work("", "", *map(sum, zip(*figures, strict=True)))


def mark_order(mark: str) -> tuple[str, int, str]:
    """B2 before B10."""
    return mark.rstrip("0123456789"), len(mark), mark


def _excavation(building: Building) -> dict[str, float]:
    """With upright sides and no working room, from the base of the columns. A pile is bored for its length."""
    dug = {}
    for footing in building.footings:
        ground = max([footing.top, *(node[2] for node in footing.carries)])
        dug[footing.id] = footing.outline.polygon.area * (ground - footing.bottom)
        dug |= {pile.id: math.pi * pile.diameter**2 / 4 * pile.length for pile in footing.piles}
    return dug
