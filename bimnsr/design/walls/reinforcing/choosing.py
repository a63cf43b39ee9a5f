"""The steel of every limb: the least that passes, and never less than that of the limb over it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from bimnsr.design.walls.bending import Bending
from bimnsr.design.walls.boundaries import Boundaries, Zone, holding_web, yields
from bimnsr.design.walls.cores import Core
from bimnsr.design.walls.limbs import Limb
from bimnsr.design.walls.loading import Loading
from bimnsr.design.walls.reinforcing.bases import STARTER_SEAT
from bimnsr.design.walls.reinforcing.choices import Choice, Edge, ascending, web_steel
from bimnsr.design.walls.reinforcing.layout import Layout, opening_bar
from bimnsr.design.walls.shear import LegShear, legs_of
from bimnsr.design.walls.steel import Verticals, footing_anchorage, lap_length, phi_for
from bimnsr.mechanics.interaction_search import uniaxial
from bimnsr.model.checks import Check
from bimnsr.model.foundations import Footing
from bimnsr.model.materials import BarSize
from bimnsr.model.piers import JOINED
from bimnsr.nsr10 import columns, walls
from bimnsr.nsr10.strength_factors import TENSION_CONTROLLED

THICKNESS_IN_DIAMETERS = 7.5
EDGE_SHARE = 0.06  # of a limb's length, that an edge takes up for each step in the size of its bars
MOST_STEEL = 0.025  # of a limb, beyond which it is better thickened
MOST_ROUNDS = 40
CURABLE = 1.1  # the ratio in pure compression that steel can still make up
OUTERMOST = 0.8  # of the depth to the farthest edge, from which an edge is as good as that one

Place = tuple[Limb, int]  # a limb and the number of one of its nodes


class Chooser:
    """Steel is only ever added, so the rounds come to an end. Where it is `stated`, only hoops are."""

    def __init__(
        self, cores: Sequence[Core], loading: Loading, footings: dict[str, Footing], stated: Choice | None
    ) -> None:
        self.stated = stated
        self.cores, self.loading, self.settings = cores, loading, loading.settings
        self.choices: dict[Limb, Choice] = {}
        self.storey: dict[Limb, int] = {}
        self.sizes: dict[Limb, list[BarSize]] = {}
        self.layouts: dict[Core, Layout] = {}
        self._steel: dict[Limb, Verticals] = {}
        self._boundaries = Boundaries(loading, self._steel)
        self._legs = {limb: legs_of(limb, loading) for core in cores for limb in core.limbs}
        for limb in self._legs:
            if limb not in self.choices:
                self._start([each for each in loading.cores.stack(limb) if each in self._legs], footings)

    def settle(self) -> dict[Core, Layout]:
        pending = set(self.cores)
        while pending:
            for core in self.cores:
                if self._inherit(core) or core in pending:
                    self._strengthen(core)
            pending = {core for core in self.cores if self._add_zones(core)}
        return self.layouts

    def _start(self, stack: Sequence[Limb], footings: dict[str, Footing]) -> None:
        sizes = self._fitting_sizes(stack, footings.get(stack[0].wall.id))
        for number, (limb, web) in enumerate(zip(stack, web_steel(stack, self.loading), strict=True)):
            least = ascending([sizes[0], web.vertical.size])[-1]
            jamb = ascending([least, opening_bar(self.settings)])[-1]
            # An end that runs on into a spandrel across it has two rows, between which that one's bars pass.
            ends = {0: min(limb.spans)[0] - limb.start, len(limb.nodes) - 1: limb.end - max(limb.spans)[1]}
            wide = {n for n, beyond in ends.items() if beyond > JOINED and limb.nodes[n].kind == "free"}
            edges = tuple(Edge(jamb if n in limb.jambs else least, int(n in wide)) for n in range(len(limb.nodes)))
            choice = Choice(self.stated.web, self.stated.edges[:1] * len(edges)) if self.stated else Choice(web, edges)
            self.choices[limb], self.storey[limb], self.sizes[limb] = choice, number, sizes

    def _fitting_sizes(self, stack: Sequence[Limb], footing: Footing | None) -> list[BarSize]:
        """Those that the thickness has room for, whose laps fit a storey, and whose hooks fit the footing."""
        fy, base = self.settings.materials.fy, stack[0]
        yielding, height = yields(base, self.loading), min(limb.top - limb.foot for limb in stack)

        def fits(db: float) -> bool:
            lap = lap_length(db, db, fy, base.fc, 30.0 + db / 2, yielding=yielding)
            hook = footing_anchorage(db, fy, footing.concrete.fc, yielding=yielding) if footing else 0.0
            founded = footing is None or STARTER_SEAT + 2 * db + hook <= footing.thickness
            return founded and db * THICKNESS_IN_DIAMETERS <= base.thickness and lap <= 0.7 * height

        sizes = ascending(self.settings.walling.edge_bars)
        return [size for size in sizes if fits(size.diameter)] or sizes[:1]

    def _inherit(self, core: Core) -> bool:
        changed = False
        for limb in core.limbs:
            if (upper := self.loading.cores.over(limb)) in self.choices and upper is not None:
                for node, edge in zip(upper.nodes, self.choices[upper].edges, strict=True):
                    number = int(np.argmin([abs(own.at - node.at) for own in limb.nodes]))
                    if abs(limb.nodes[number].at - node.at) <= limb.thickness + node.width:
                        own = self.choices[limb].edges[number]
                        wanted = Edge(ascending([own.size, edge.size])[-1], max(own.more, edge.more))
                        changed |= wanted != own
                        self.choices[limb] = self.choices[limb].with_edge(number, wanted)
                changed |= self._grow_web(limb, self.choices[upper].web.vertical.size)
                changed |= self._zone(limb, [replace(zone, limb=limb) for zone in self.choices[upper].zones])
        return changed

    def _add_zones(self, core: Core) -> bool:
        zones = [self._holding_web(zone) for zone in self._boundaries.zones(core)]
        zones += [zone for limb in core.limbs for zone in self._tied(limb)]
        return _any_of(self._zone(limb, [zone for zone in zones if zone.limb is limb]) for limb in core.limbs)

    def _holding_web(self, zone: Zone) -> Zone:
        layout = self.layouts[self.loading.cores.of[zone.limb]]
        db = layout.lane.diameter
        return holding_web(zone, db, layout.cover, self.settings.materials.fy)

    def _tied(self, limb: Limb) -> Iterator[Zone]:
        """Every cage of a limb with so much steel that C.14.3.6 asks for ties, and the whole of a wall pier."""
        layout, steel = self.layouts[self.loading.cores.of[limb]], self._steel[limb]
        if self._legs[limb][0].is_wall_pier:
            yield Zone(limb, limb.start, limb.end, "tied", "C.21.9.8")
        if steel.area[limb.holds(steel.places)].sum() > walls.UNTIED_STEEL_RATIO * limb.plan.area:
            yield from (Zone(limb, cage.start, cage.end, "tied", "C.14.3.6") for cage in layout.cages[limb])

    def _zone(self, limb: Limb, zones: Sequence[Zone]) -> bool:
        """Whether any of them is new. One that the hoops already there cover is not."""
        choice, layout = self.choices[limb], self.layouts.get(self.loading.cores.of[limb])
        known = [(zone.start - 1, zone.end + 1, zone.kind) for zone in choice.zones]
        known += [(c.start, c.end, c.zone.kind) for c in (layout.cages[limb] if layout else ()) if c.zone]
        new = [
            z for z in zones if not any(a <= z.start and z.end <= b and k in (z.kind, "confined") for a, b, k in known)
        ]
        self.choices[limb] = replace(choice, zones=(*choice.zones, *new))
        return bool(new)

    def _lay_out(self, core: Core) -> Layout:
        choices = {limb: self.choices[limb] for limb in core.limbs}
        self.layouts[core] = layout = Layout(core, choices, self.storey, self.settings)
        self._steel |= dict.fromkeys(core.limbs, layout.steel)
        return layout

    def _strengthen(self, core: Core) -> None:
        loads = self.loading.loads(core)
        for _ in range(0 if self.stated else MOST_ROUNDS):
            bending = Bending(core, self._lay_out(core).steel, self.loading, loads, exact_above=1.0)
            if not len(bending.counted):
                return
            if not (self._for_bending(bending) or _any_of(self._for_limb(limb, bending) for limb in core.limbs)):
                return
        self._lay_out(core)

    def _for_bending(self, bending: Bending) -> bool:
        core, worst = bending.core, bending.governing
        places = [(limb, number) for limb in core.limbs for number in range(len(limb.nodes))]
        if (crushing := bending.compression().ratio) > CURABLE or max(worst.ratio, crushing) <= 1:
            return False
        if worst.ratio <= 1:
            return _any_of(self._grow(place) for place in places)
        points = np.array([limb.line.plan([limb.nodes[number].at, 0.0]) for limb, number in places])
        face = float((bending.section.corners @ worst.normal).max())
        arms = dict(zip(places, (face - core.local(points) @ worst.normal).tolist(), strict=True))
        lacking, grown = _moment_lacking(bending, max(arms.values())), False
        while lacking > 0 and (free := [place for place in places if self._next(place)]):
            farthest = max(arms[place] for place in free)
            place = min((p for p in free if arms[p] >= OUTERMOST * farthest), key=self._area)
            before, grown = self._area(place), self._grow(place)
            lacking -= (self._area(place) - before) * TENSION_CONTROLLED * bending.fy * max(arms[place], farthest, 1.0)
        return grown

    def _for_limb(self, limb: Limb, bending: Bending) -> bool:
        steel, web = bending.steel, self._boundaries.flexing(limb).web
        ends = [(limb, 0), (limb, len(limb.nodes) - 1)]
        if web.is_trimmed:
            weak = [place for place, check in zip(ends, bending.of_web(web), strict=True) if not check.ok]
            if _any_of(self._grow(place) for place in weak):
                return True
        share = float(steel.area[limb.holds(steel.places)].sum()) / limb.plan.area
        is_column = self.loading.is_ductile(limb.wall) and self.loading.cores.is_column(limb)
        if is_column and share < columns.LEAST_STEEL_RATIO:
            return self._grow(ends[0])
        return _any_of(self._for_leg(leg, steel) for leg in self._legs[limb])

    def _for_leg(self, leg: LegShear, steel: Verticals) -> bool:
        limb, (near, far) = leg.limb, leg.span
        bending, strut = leg.across.bending(steel), leg.across.slenderness(steel)
        sliding = leg.sliding(steel)
        weak_strut = strut.id == "wall.magnified" and not strut.ok
        if bending.ok and not weak_strut and (sliding.ok or _is_capped(sliding)):
            return False
        own = [
            (limb, n) for n, node in enumerate(limb.nodes) if near - limb.thickness <= node.at <= far + limb.thickness
        ]
        under_beams = (not bending.ok or weak_strut) and leg.across.beam_seats
        if not under_beams and _any_of(self._grow(place) for place in own):
            return True
        size = self.choices[limb].web.vertical.size
        larger = [each for each in ascending(self.settings.walling.web_bars) if each.area > size.area]
        if larger and not self.choices[limb].web.mesh:
            return self._grow_web(limb, larger[0])
        return _any_of(self._grow(place) for place in own)

    def _grow_web(self, limb: Limb, size: BarSize) -> bool:
        choice = self.choices[limb]
        if size.area <= choice.web.vertical.size.area or choice.web.mesh:
            return False
        web = replace(choice.web, vertical=replace(choice.web.vertical, size=size))
        edges = tuple(replace(edge, size=ascending([edge.size, size])[-1]) for edge in choice.edges)
        self.choices[limb] = replace(choice, web=web, edges=edges)
        return True

    def _area(self, place: Place) -> float:
        limb, number = place
        edge, sides = self.choices[limb].edges[number], 1 + (0 < number < len(limb.nodes) - 1)
        return edge.size.area * (1 + sides * edge.more) * self.choices[limb].web.curtains

    def _next(self, place: Place) -> Edge | None:
        """Longer until it takes up its share of the limb, then of larger bars. With no room for ties, longer first."""
        limb, number = place
        layout, edge = self.layouts[self.loading.cores.of[limb]], self.choices[limb].edges[number]
        if sum(self._area((limb, n)) for n in range(len(limb.nodes))) > MOST_STEEL * limb.plan.area:
            return None
        gaps = np.abs(np.diff([node.at for node in limb.nodes]))[max(number - 1, 0) : number + 1]
        reach, larger = (edge.more + 1) * layout.pitch(limb), [s for s in self.sizes[limb] if s.area > edge.size.area]
        steps = 1 + len(self.sizes[limb]) - len(larger)
        short = edge.more < 1 or reach < EDGE_SHARE * steps * limb.length or not layout.has_room_for_hoops(limb)
        if reach <= gaps.max() / 2 and (short or not larger):
            return replace(edge, more=edge.more + 1)
        return replace(edge, size=larger[0]) if larger else None

    def _grow(self, place: Place) -> bool:
        """A plain wall stays alike at its two ends."""
        limb, number = place
        if (edge := self._next(place)) is None:
            return False
        plain = len(self.loading.cores.of[limb].limbs) == 1
        for each in (0, 1) if plain else (number,):
            own = self.choices[limb].edges[each]
            wanted = Edge(ascending([own.size, edge.size])[-1], max(own.more, edge.more))
            self.choices[limb] = self.choices[limb].with_edge(each, wanted)
        return True


def _moment_lacking(bending: Bending, arm: float) -> float:
    """An estimate, for the governing load at its own axial force."""
    worst, section = bending.governing, bending.section
    load = bending.loads[0][worst.row]
    strength = uniaxial(section, phi_for(bending.fy), worst.normal[None], load[:1]).moment[0, 0]
    pull = max(-float(load[0]) - TENSION_CONTROLLED * section.tensile_strength, 0.0)
    return max(float((load[1:] - strength) @ worst.normal) + pull * arm / 2, 1.0)


def _any_of(changes: Iterable[bool]) -> bool:
    """After all of them are made."""
    return sum(changes) > 0


def _is_capped(sliding: Check) -> bool:
    """Whether it is the concrete that limits the friction."""
    strength, stress, area = (sliding.inputs[name][0] for name in ("Vn", "vmax", "Ac"))
    return strength >= stress * area - 1
