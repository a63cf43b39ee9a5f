"""Where the vertical bars of a pier stand, for the steel that is chosen."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, pairwise
from typing import Literal

import numpy as np

from bimnsr.design.shapes import corner_inset
from bimnsr.design.walls.boundaries import Zone
from bimnsr.design.walls.cores import Core
from bimnsr.design.walls.limbs import Limb, Node
from bimnsr.design.walls.reinforcing.choices import TWO_CURTAINS, Choice, ascending
from bimnsr.design.walls.steel import Verticals
from bimnsr.model.materials import BarSize
from bimnsr.nsr10 import confinement, cover, hooks, walls
from bimnsr.settings import Settings

PITCH = 150.0  # of the bars of an edge
THIN_PITCH = 250.0  # where there is no room for ties, so that the steel stays under the ratio that asks for them
LEAST_GAP = 100.0  # between the rows that come from two nodes
BESIDE = 50.0  # the least distance from a web bar to another
LAP_SHIFT = 16.0  # between the web bars of one storey and those of the next
LONGEST_HOOP = 1300.0

SeatKind = Literal["edge", "web", "dowel"]


@dataclass(frozen=True, slots=True)
class Seat:
    """A vertical bar at (`s`, `t`) of its limb. A "dowel" is only the place of one that laps with a mesh."""

    limb: Limb
    s: float
    t: float
    size: BarSize
    kind: SeatKind


@dataclass(frozen=True, slots=True)
class Slot:
    """A row of bars across a limb. That of a `junction` is also the other limb's, and one of the two `owns` it."""

    s: float
    size: BarSize | None
    junction: bool = False
    owns: bool = True


@dataclass(frozen=True, slots=True)
class Cage:
    """Slots in a row that all have bars, and the strictest of the zones that they lie in."""

    slots: tuple[Slot, ...]
    zone: Zone | None

    @property
    def start(self) -> float:
        return self.slots[0].s

    @property
    def end(self) -> float:
        return self.slots[-1].s

    @property
    def parts(self) -> list[tuple[Slot, ...]]:
        """The slots in each of its hoops. Two hoops share the slot where they meet."""
        pieces = math.ceil((self.end - self.start) / LONGEST_HOOP)
        cuts = np.linspace(0, len(self.slots) - 1, pieces + 1).round().astype(int).tolist()
        return [self.slots[first : last + 1] for first, last in pairwise(cuts) if last > first]

    @property
    def sizes(self) -> list[BarSize]:
        return ascending(slot.size for slot in self.slots if slot.size)


def cover_of(thickness: float, settings: Settings) -> float:
    return settings.walling.cover_for(thickness, exposed=settings.detailing.exposure == "exposed")


def opening_bar(settings: Settings) -> BarSize:
    """The smallest that C.14.3.7 admits."""
    sizes = ascending(settings.walling.edge_bars)
    return next((size for size in sizes if size.diameter >= walls.OPENING_BAR), sizes[-1])


@dataclass(frozen=True, eq=False)
class Layout:
    """`storey` numbers each limb in its stack. Every horizontal bar and hoop lies in one `lane` inside the cover."""

    core: Core
    choices: Mapping[Limb, Choice]
    storey: Mapping[Limb, int]
    settings: Settings

    @cached_property
    def cover(self) -> float:
        return cover_of(min(limb.thickness for limb in self.core.limbs), self.settings)

    @cached_property
    def hoop(self) -> BarSize:
        return ascending(self.settings.detailing.hoop_bars)[0]

    @cached_property
    def lane(self) -> BarSize:
        return ascending([self.hoop, *(self.choices[limb].web.horizontal.size for limb in self.core.limbs)])[-1]

    def inside(self, limb: Limb) -> float:
        """From the centre line to the inner face of the lane."""
        return limb.thickness / 2 - self.cover - self.lane.diameter

    def rows(self, limb: Limb, size: BarSize, *, in_corner: bool = False) -> tuple[float, ...]:
        """The t of the vertical bars."""
        if self.choices[limb].web.curtains == 1:
            return (0.0,)
        inset = corner_inset(self.lane, size) - self.lane.diameter if in_corner else size.diameter / 2
        return inset - self.inside(limb), self.inside(limb) - inset

    def has_room_for_hoops(self, limb: Limb) -> bool:
        return limb.thickness - 2 * self.cover >= TWO_CURTAINS - 2 * cover.slab_interior(0.0)

    def is_thick(self, limb: Limb) -> bool:
        """Whether its hoops need a crosstie along them, and a bar in the middle of each end for it (C.21.6.4.2)."""
        return 2 * self.inside(limb) + self.lane.diameter > confinement.GREATEST_LEG_SPACING

    def pitch(self, limb: Limb) -> float:
        return min(PITCH if self.has_room_for_hoops(limb) else THIN_PITCH, self.choices[limb].web.vertical.spacing)

    @cached_property
    def cages(self) -> dict[Limb, list[Cage]]:
        return {limb: list(self._cages(limb)) for limb in self.core.limbs}

    def bays(self, limb: Limb) -> list[tuple[float, float]]:
        """The stretches of web between the bars of its cages."""
        return [(first.end, second.start) for first, second in pairwise(self.cages[limb])]

    def mesh_spans(self, limb: Limb) -> list[tuple[float, float]]:
        return [(start + BESIDE, end - BESIDE) for start, end in self.bays(limb)] if self.choices[limb].web.mesh else []

    def mesh_planes(self, limb: Limb) -> tuple[float, ...]:
        web = self.choices[limb].web
        t = self.inside(limb) - (web.mesh.diameter if web.mesh else 0.0)
        return (-t, t) if web.curtains > 1 else (0.0,)

    def web_rows(self, limb: Limb, size: BarSize) -> tuple[float, ...]:
        """The t of the bars between the edges. Those that lap with a mesh lie against its inner face."""
        if not (mesh := self.choices[limb].web.mesh):
            return self.rows(limb, size)
        aside = mesh.diameter + size.diameter / 2
        return tuple(t + aside if t < 0 else t - aside for t in self.mesh_planes(limb))

    @cached_property
    def seats(self) -> list[Seat]:
        return [seat for limb in self.core.limbs for seat in (*self._edge_seats(limb), *self._web_seats(limb))]

    @cached_property
    def steel(self) -> Verticals:
        """What runs through the whole storey."""
        fy, parts = self.settings.materials.fy, []
        for limb, group in groupby(self.seats, lambda seat: seat.limb):
            bars = [seat for seat in group if seat.kind != "dowel" and not self._is_cut(seat)]
            places = limb.line.plan(np.reshape([(seat.s, seat.t) for seat in bars], (-1, 2)))
            areas = np.array([seat.size.area for seat in bars])
            parts.append(Verticals(places, areas, np.full(len(bars), fy), np.zeros(len(bars), dtype=bool)))
            if mesh := self.choices[limb].web.mesh:
                spans, planes = self.mesh_spans(limb), self.mesh_planes(limb)
                parts += [Verticals.of_mesh(limb, span, t, mesh.area, fy) for span in spans for t in planes]
        return Verticals.joined(parts)

    def _is_cut(self, seat: Seat) -> bool:
        reach = self.cover + seat.size.diameter / 2
        return any(hole.start - reach < seat.s < hole.end + reach for hole in seat.limb.holes)

    def _own_slots(self, limb: Limb, node: Node, size: BarSize) -> list[Slot]:
        if node.kind != "square":
            inset = self.cover + self.lane.diameter + hooks.inside_bend_diameter(self.lane.diameter, stirrup=True) / 2
            return [Slot(node.at + math.copysign(inset, limb.start + limb.end - 2 * node.at), size)]
        other = self.core.limbs[node.other]
        mine = self.core.limbs.index(limb)
        theirs = (edge.size for n, edge in zip(other.nodes, self.choices[other].edges, strict=True) if n.other == mine)
        size = ascending([size, *theirs])[-1]
        slots = [Slot(node.at + t, size, True, mine < node.other) for t in self.rows(other, size, in_corner=True)]
        return [slots[0], Slot(node.at, size, True), slots[-1]] if self.is_thick(other) else slots

    def _slots(self, limb: Limb) -> list[Slot]:
        """From each node outward at the pitch, so that equal edges have equal hoops."""
        edges, pitch = self.choices[limb].edges, self.pitch(limb)
        own = [self._own_slots(limb, node, edge.size) for node, edge in zip(limb.nodes, edges, strict=True)]
        slots = list(own[0])
        for (before, after), (first, second) in zip(pairwise(own), pairwise(edges), strict=True):
            # The first row beyond a junction is nearer, so that a hoop needs no crosstie in the junction.
            nearer = BESIDE * (pitch >= PITCH)
            start, end = before[-1].s - nearer * before[-1].junction, after[0].s + nearer * after[0].junction
            count = max(math.floor((min(end, after[0].s) - max(start, before[-1].s) - LEAST_GAP) / pitch), 0)
            count += count > 1 and end - start - (count + 1) * pitch >= LEAST_GAP
            for k in range(1, count + 1):
                s = start + k * pitch if 2 * k <= count + 1 else end - (count + 1 - k) * pitch
                sizes = [first.size] * (k <= first.more) + [second.size] * (count + 1 - k <= second.more)
                slots.append(Slot(s, ascending(sizes)[-1] if sizes else None))
            slots += after
        wide = self.choices[limb].web.vertical.spacing + 1e-6
        gaps = (
            (a, b)
            for a, b in pairwise(slots)
            if b.s - a.s > wide and not (a.junction and b.junction and b.s - a.s < limb.thickness)
        )
        return sorted([*slots, *(Slot((a.s + b.s) / 2, None) for a, b in gaps)], key=lambda slot: slot.s)

    def _cages(self, limb: Limb) -> Iterator[Cage]:
        choice, slots = self.choices[limb], self._slots(limb)
        places = np.array([slot.s for slot in slots])
        filled, zoned = np.array([slot.size is not None for slot in slots]), []
        for zone in choice.zones:
            first = max(int(np.searchsorted(places, zone.start + 2 * self.lane.diameter, side="right")) - 1, 0)
            last = min(int(np.searchsorted(places, zone.end - 2 * self.lane.diameter)), len(slots) - 1)
            first, last = (first, last) if last > first else (min(first, len(slots) - 2), max(first, 1))
            filled[first : last + 1] = True
            zoned.append((first, last, zone))
        filled[1:-1] |= filled[:-2] & filled[2:]
        least = ascending(edge.size for edge in choice.edges)[0]
        for is_filled, group in groupby(range(len(slots)), lambda number: filled[number]):
            numbers = list(group)
            if is_filled:
                zones = [zone for first, _, zone in zoned if numbers[0] <= first <= numbers[-1]]
                own = tuple(slots[n] if slots[n].size else Slot(slots[n].s, least) for n in numbers)
                strictest = max(zones, key=lambda zone: (zone.kind == "confined", zone.clause), default=None)
                yield Cage(own, strictest if self.has_room_for_hoops(limb) else None)

    def _edge_seats(self, limb: Limb) -> Iterator[Seat]:
        for slot in (slot for cage in self.cages[limb] for slot in cage.slots if slot.owns):
            if slot.size:
                rows = self.rows(limb, slot.size, in_corner=slot.junction)
                yield from (Seat(limb, slot.s, t, slot.size, "edge") for t in rows)
        hoops = (part for cage in self.cages[limb] if cage.zone and self.is_thick(limb) for part in cage.parts)
        for slot in dict.fromkeys(slot for part in hoops for slot in (part[0], part[-1])):
            # On the face of a junction that bar is in the middle slot of the other limb.
            if slot.size and (not slot.junction or any(slot.s == node.at for node in limb.nodes)):
                yield Seat(limb, slot.s, 0.0, slot.size, "edge")

    def _web_seats(self, limb: Limb) -> Iterator[Seat]:
        web, trimmer = self.choices[limb].web, opening_bar(self.settings)
        size, spacing, aside = web.vertical.size, web.vertical.spacing, self.cover + trimmer.diameter
        for start, end in self.bays(limb):
            sides = (s for hole in limb.holes for s in (hole.start - aside, hole.end + aside))
            trimmed = _apart([s for s in sorted(sides) if start + BESIDE <= s <= end - BESIDE])
            yield from (Seat(limb, s, t, trimmer, "edge") for s in trimmed for t in self.web_rows(limb, trimmer))
            for near, far in pairwise([start, *trimmed, end]):
                if web.mesh:
                    count = math.ceil((far - near - 2 * BESIDE) / spacing)
                    places = [near + (far - near) * (k + 1) / (count + 1) for k in range(count)]
                else:
                    places = self._on_lattice(limb, near, far, spacing)
                rows = self.web_rows(limb, size)
                yield from (Seat(limb, s, t, size, "dowel" if web.mesh else "web") for s in places for t in rows)

    def _on_lattice(self, limb: Limb, near: float, far: float, spacing: float) -> list[float]:
        """At the same places in every storey, whatever its edges; with one more where that leaves too wide a gap."""
        origin = (limb.start + limb.end) / 2 + LAP_SHIFT * (self.storey[limb] % 2)
        first, last = math.ceil((near + BESIDE - origin) / spacing), math.floor((far - BESIDE - origin) / spacing)
        places = [origin + k * spacing for k in range(first, last + 1)]
        gaps = pairwise([near, *places, far])
        return sorted([*places, *((a + b) / 2 for a, b in gaps if b - a > spacing + 1e-6)])


def _apart(places: list[float]) -> list[float]:
    return [s for before, s in pairwise([-math.inf, *places]) if s - before >= BESIDE]
