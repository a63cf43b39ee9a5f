"""Which stretches of a wall need confining hoops, and which need ties (C.14.3.6, C.21.9.6, C.21.9.8)."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np

from bimnsr.design.walls.cores import Core
from bimnsr.design.walls.limbs import Limb
from bimnsr.design.walls.loading import Loading
from bimnsr.design.walls.steel import BOTH_WAYS, Verticals
from bimnsr.design.walls.webs import Web
from bimnsr.mechanics.interaction_search import uniaxial
from bimnsr.model.exhibits import EdgeTest
from bimnsr.model.forces import MZ, VY, Effects
from bimnsr.model.geometry import Array
from bimnsr.nsr10 import development, wall_edges, walls

EDGE_WINDOW = 300.0  # the least length over which the steel ratio of an edge is taken
LEAST_ZONE = 150.0
BOUNDARY = "C.21.9.6.4"


@dataclass(frozen=True, slots=True)
class Zone:
    """A stretch of a limb, over the storey's height."""

    limb: Limb
    start: float
    end: float
    kind: Literal["tied", "confined"]
    clause: str


@dataclass(frozen=True, eq=False)
class Flexing:
    """A web in its plane: what does not depend on its steel. Its two ends are numbered 0 and 1."""

    web: Web
    loading: Loading

    @property
    def limb(self) -> Limb:
        return self.web.limb

    @cached_property
    def pier(self) -> Effects:
        return self.loading.on_pier(self.web.core)

    @cached_property
    def forces(self) -> Effects:
        return self.web.forces(self.pier)

    @cached_property
    def stresses(self) -> Array:
        """The greatest compression at each end under an earthquake."""
        stresses = self.web.stresses(self.pier).high[self.loading.seismic]
        return np.asarray(stresses.reshape(-1, 2).max(axis=0, initial=0.0))

    @cached_property
    def height(self) -> float:
        """hw over the base of the structure, under which a wall hardly sways."""
        lowest, highest = self.loading.cores.reach(self.limb)
        return highest.top - max(lowest.wall.bottom, self.loading.structure(self.limb.wall).base)

    @cached_property
    def critical(self) -> Limb | None:
        """The limb at the one critical section of a wall that the displacement test admits."""
        cores, base = self.loading.cores, self.loading.structure(self.limb.wall).base
        stack = cores.stack(self.limb)
        whole = (stack[0], stack[-1]) == cores.reach(self.limb) and not stack[0].wall.planted
        plain = not any(limb.jambs or limb.holes or cores.is_wall_pier(limb) for limb in stack)
        slender = self.height >= walls.SQUAT * self.limb.length
        if whole and plain and slender and self.loading.settings.walling.boundary_test == "displacement":
            return next((limb for limb in stack if limb.top > base), None)
        return None

    @cached_property
    def drift(self) -> float:
        """δu/hw."""
        highest = self.loading.cores.reach(self.limb)[1]
        return abs(self.loading.analysis.wall_sway[highest.legs[0].id][0]) / self.height

    @cached_property
    def confined_height(self) -> float:
        rows = self.loading.along(self.limb)
        pier = self.pier.magnitude[rows, 0].max(axis=0, initial=0.0)
        y, z = np.abs(self.web.core.pier.axes.basis[1:, :2] @ self.limb.line.along)
        moment, shear = (pier[MZ], pier[VY]) if y >= z else (pier[MZ - 1], pier[VY + 1])
        return wall_edges.confined_height(self.limb.length, float(moment), float(shear))

    def nominal(self, steel: Verticals) -> tuple[Array, Array]:
        """The depth of the neutral axis and Mn with each end in compression, under the greatest axial force."""
        axial = self.forces.high[self.loading.along(self.limb), :, 0].max(initial=0.0)
        found = uniaxial(self.web.section(steel), np.ones_like, BOTH_WAYS[::-1], np.array([axial]))
        return found.depth[:, 0], np.abs(found.moment[:, 0, 0])


@dataclass(frozen=True, eq=False)
class Boundaries:
    """The tests of every limb, for the `steel` that each has now. A limb's test needs those of the limbs under it."""

    loading: Loading
    steel: Mapping[Limb, Verticals]
    _flexing: dict[Limb, Flexing] = field(default_factory=dict)
    _nominal: dict[Limb, tuple[Verticals, tuple[Array, Array]]] = field(default_factory=dict)

    def flexing(self, limb: Limb) -> Flexing:
        if limb not in self._flexing:
            cores = self.loading.cores
            self._flexing[limb] = Flexing(Web(cores.of[limb], limb, cores.height(limb)), self.loading)
        return self._flexing[limb]

    def nominal(self, limb: Limb) -> tuple[Array, Array]:
        if limb not in self._nominal or self._nominal[limb][0] is not self.steel[limb]:
            self._nominal[limb] = self.steel[limb], self.flexing(limb).nominal(self.steel[limb])
        return self._nominal[limb][1]

    def overstrength(self, limb: Limb) -> Array:
        """Mn/Mu in each combination."""
        moments = self.flexing(limb).forces.magnitude[..., 1].max(axis=1)
        return np.asarray(self.nominal(limb)[1].max() / np.maximum(moments, 1.0))

    def test(self, limb: Limb, end: int) -> EdgeTest:
        flexing, grade = self.flexing(limb), self.loading.grade(limb.wall)
        depth = float(self.nominal(limb)[0][end])
        wall = limb.host((limb.start, limb.end)[end])
        if (critical := flexing.critical) in self.steel and critical is not None:
            base = self.flexing(critical)
            figure = float(self.nominal(critical)[0][end])
            limit = wall_edges.critical_depth(grade, critical.length, base.drift)
            rise = max(critical.wall.bottom, self.loading.structure(limb.wall).base) + base.confined_height
            method, confined = "displacement", figure >= limit and limb.wall.bottom < rise
        else:
            figure = float(flexing.stresses[end])
            limit = limb.fc * wall_edges.stress_limits(grade)[self._goes_on_from_below(limb, end)]
            method, confined = "stress", figure > limit
        length = min(wall_edges.confined_length(depth, limb.length), limb.length)
        return EdgeTest(wall, end, method, figure, limit, depth, length, confined)

    def zones(self, core: Core) -> list[Zone]:
        """Those of its own edges, and those that carry a boundary element which stands on it (C.21.9.6.4(d))."""
        cores, zones = self.loading.cores, self.own_zones(core)
        over = dict.fromkeys(cores.of[up] for limb in core.limbs for up in cores.stance[limb].above if up in self.steel)
        for zone in (zone for upper in over for zone in self.own_zones(upper) if zone.clause == BOUNDARY):
            for limb in (limb for limb in cores.stance[zone.limb].below if limb in core.limbs):
                start, end = max(zone.start, limb.start), min(zone.end, limb.end)
                own = (each for each in zones if each.limb is limb and each.kind == "confined")
                if end - start >= LEAST_ZONE and not any(each.start <= start and end <= each.end for each in own):
                    zones.append(Zone(limb, start, end, "confined", BOUNDARY))
        return zones

    def own_zones(self, core: Core) -> list[Zone]:
        return [zone for limb in core.limbs if self.loading.is_ductile(limb.wall) for zone in self._of_limb(limb)]

    def _of_limb(self, limb: Limb) -> Iterator[Zone]:
        if self.loading.cores.is_column(limb):
            yield Zone(limb, limb.start, limb.end, "confined", "C.21.9.8")
        for end in (0, 1):
            test = self.test(limb, end)
            if test.confined:
                yield from self._confined(limb, end, test.length)
            elif edge_ratio(limb, end, test.length, self.steel[limb]) > self._untied_ratio:
                yield Zone(limb, *_from_end(limb, end, test.length), "tied", "C.21.9.6.5")

    @property
    def _untied_ratio(self) -> float:
        return wall_edges.untied_edge_ratio(self.loading.settings.materials.fy)

    def _goes_on_from_below(self, limb: Limb, end: int) -> bool:
        lower = self.loading.cores.under(limb)
        if lower is None or lower not in self.steel:
            return False
        limits = wall_edges.stress_limits(self.loading.grade(limb.wall))
        return bool(self.flexing(lower).stresses[end] > lower.fc * limits[self._goes_on_from_below(lower, end)])

    def _confined(self, limb: Limb, end: int, length: float) -> Iterator[Zone]:
        """With every flange that the length reaches (C.21.9.6.4(b))."""
        face = (limb.start, limb.end)[end]
        for flange in self.flexing(limb).web.flanges:
            if (depth := abs(flange.node.at - face) + flange.node.width / 2) - flange.node.width <= length:
                length = max(length, depth + wall_edges.INTO_WEB)
                yield Zone(flange.limb, *flange.effective, "confined", BOUNDARY)
        yield Zone(limb, *_from_end(limb, end, length), "confined", BOUNDARY)


def yields(limb: Limb, loading: Loading) -> bool:
    """Whether its foot is where the bars are likely to yield: within lw or a quarter of hw of the base."""
    lowest = loading.cores.reach(limb)[0]
    base = max(lowest.wall.bottom, loading.structure(limb.wall).base)
    return loading.is_ductile(limb.wall) and limb.wall.bottom < base + max(limb.length, loading.cores.height(limb) / 4)


def holding_web(zone: Zone, db: float, cover: float, fy: float) -> Zone:
    """A boundary element at an end, made long enough to develop the hooks of the horizontal bars (C.21.9.6.4(e))."""
    limb = zone.limb
    if zone.clause != BOUNDARY:
        return zone
    reach = min(cover + development.hook_length(db, fy, limb.fc), limb.length)
    start = min(zone.start, limb.end - reach) if zone.end == limb.end else zone.start
    return replace(zone, start=start, end=max(zone.end, limb.start + reach) if zone.start == limb.start else zone.end)


def edge_ratio(limb: Limb, end: int, length: float, steel: Verticals) -> float:
    """The greater of the steel ratios at the very end and over a `length`, each as far as halfway to the next bar."""
    own = steel[limb.holds(steel.places)]
    depth = np.abs(limb.line.local(own.places)[:, 0] - (limb.start, limb.end)[end])
    node = limb.nodes[-end]
    ratios = []
    for window in (max(EDGE_WINDOW, 2 * limb.thickness), max(length, EDGE_WINDOW, 2 * limb.thickness)):
        inside = depth <= window
        last = float(depth[inside].max(initial=0.0))
        reach = min(max((last + float(depth[~inside].min(initial=2 * limb.length))) / 2, window), limb.length)
        # The bars of a junction also serve the flange, as much of which lies as near to them.
        area = reach * (limb.thickness + node.width * (node.kind == "square")) - limb.thickness * node.width
        ratios.append(float(own.area[inside].sum()) / max(area, reach * limb.thickness))
    return max(ratios)


def _from_end(limb: Limb, end: int, length: float) -> tuple[float, float]:
    length = min(max(length, LEAST_ZONE), limb.length)
    return (limb.end - length, limb.end) if end else (limb.start, limb.start + length)
