"""The checks of a way of a panel: strength at every station, and the rules of detailing."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from bimnsr.design.panels.placed import Rods, Steel, steel_of, straight_lengths
from bimnsr.design.panels.ways import Effects, Mat, Way
from bimnsr.mechanics.beam_section import BLOCK_STRESS, tensile_strain
from bimnsr.model.checks import Check
from bimnsr.model.geometry import Array, Axes, as_point
from bimnsr.model.panels import SIDES, Panel, Z
from bimnsr.model.units import KN, KN_M_PER_M, KN_PER_M, MM, MM2, MM2_PER_M, MPA, NONE, M, Unit
from bimnsr.nsr10 import cover, flexure, shear, strength_factors
from bimnsr.nsr10.materials import beta1

NO_MOMENT = 500.0  # N·mm/mm; less needs no steel beyond that for shrinkage
SAME_LAYER = 1.5  # diameters between the depths of bars that lap
FACE_SHARE = 1 / 3  # of the least steel, at each face (C.14.3.4, C.23-C.7.12.2.2)
DEEP_BEAM_ARM = 0.6  # of the lesser of span and height (Leonhardt and Walther, 1966)
DEEP_BEAM_TIE = 0.3  # of the height

Inputs = Mapping[str, tuple[float | Array, Unit]]


@dataclass(frozen=True, slots=True)
class Rated:
    """A check on a `panel`, with the `mat` whose bars relieve it, if there is one."""

    check: Check
    panel: str
    mat: Mat | None = None

    @property
    def is_spacing(self) -> bool:
        return self.check.id.endswith(".spacing")

    @property
    def wants_thickness(self) -> bool:
        """Whether it fails in a way that a thicker panel would cure."""
        of_steel = self.mat is not None and not self.is_spacing and self.check.clause != "C.10.7.1"
        return not self.check.ok and (of_steel or self.check.clause in ("C.11.2", "C.10.3.5"))


@dataclass(frozen=True, slots=True, eq=False)
class Element:
    """`family` begins the ids of its checks."""

    id: str
    family: str
    axes: Axes
    fc: float
    aggregate: float
    rods: Rods


class Judged:
    """A way with the steel that is in it."""

    def __init__(self, element: Element, way: Way) -> None:
        self.element, self.way, self.h = element, way, way.panel.thickness
        self.steel = {side: steel_of(element.rods, way, side, element.fc) for side in SIDES}

    def checks(self) -> Iterator[Rated]:
        for side in SIDES:
            yield from self._detailing(side)
            if self.way.strength:
                yield from self._bending(self.way.strength, side)
        if self.way.strength:
            yield self._shear(self.way.strength)

    def moment_strength(self, area: Array, steel: Steel, tension: Array) -> tuple[Array, Inputs]:
        """φMn about mid-depth under a factored tension. Where that leaves no compression, both mats share it."""
        fc, lever = self.element.fc, steel.d - self.h / 2
        phi = strength_factors.flexure_and_axial(self._strain(area, steel), steel.fy)
        compression = area * steel.fy - tension / phi
        z = np.where(compression > 0, steel.d - compression / (2 * BLOCK_STRESS * fc), 2 * lever)
        inputs: Inputs = {"As": (area, MM2_PER_M), "fy": (steel.fy, MPA), "fc": (fc, MPA), "phi": (phi, NONE)}
        sizes: Inputs = {"Nu": (tension, KN_PER_M), "z": (z, MM), "d": (steel.d, MM), "h": (self.h, MM)}
        return phi * compression * z + tension * lever, {**inputs, **sizes}

    def worst(
        self, name: str, clause: str, sides: tuple[float | Array, float | Array], unit: Unit, inputs: Inputs,
        names: tuple[str, ...] = (), side: int = 0,
    ) -> Rated:  # fmt: skip
        """The case with the greatest ratio of demand to capacity. With a `side`, more steel there relieves it."""
        shape = (len(names) or 1, len(self.way.stations))
        demand, capacity = (np.broadcast_to(values, shape) for values in sides)
        ratios = np.where(capacity > 0, demand / np.maximum(capacity, 1e-12), np.where(demand > capacity, 1e9, 0.0))
        at = np.unravel_index(ratios.round(9).argmax(), shape)
        shown = {symbol: (float(np.broadcast_to(value, shape)[at]), of) for symbol, (value, of) in inputs.items()}
        place = as_point(self.element.axes.to_outer(self.way.stations[at[1]]))
        figures = float(demand[at]), float(capacity[at]), unit, shown, names[at[0]] if names else "", place
        check = Check(f"{self.element.family}.{name}", self.element.id, clause, *figures)
        return Rated(check, self.way.panel.name, self.way.mat(side) if side else None)

    def _strain(self, area: Array, steel: Steel) -> Array:
        return tensile_strain(area * steel.fy / (BLOCK_STRESS * self.element.fc * beta1(self.element.fc)), steel.d)

    def _bending(self, effects: Effects, side: int) -> Iterator[Rated]:
        steel, moments, names = self.steel[side], effects.moments[int(side > 0)], effects.names
        tension = effects.tension + effects.in_plane
        nominal, inputs = self.moment_strength(steel.present, steel, tension)
        strength, used = self.moment_strength(steel.developed, steel, tension)
        moments = np.where(moments > NO_MOMENT, moments, 0.0)
        unanchored = (moments > strength).any() and (moments <= nominal).all()
        clause = "C.12.1.1" if unanchored else "C.10.2"
        yield self.worst(f"{self.way.part}_flexure", clause, (moments, strength), KN_M_PER_M, used, names, side)

        least = flexure.min_steel_ratio(self.element.fc, steel.fy) * steel.d
        lever = np.maximum(steel.d - steel.present * steel.fy / (2 * BLOCK_STRESS * self.element.fc), self.h / 4)
        required = moments.max(axis=0) / (strength_factors.TENSION_CONTROLLED * steel.fy * lever)
        inputs = {"fc": inputs["fc"], "fy": inputs["fy"], "d": inputs["d"], "Asr": (required, MM2_PER_M)}
        least = np.minimum(least, flexure.WAIVER_OF_MINIMUM * required)
        yield self.worst("min_flexural_steel", "C.10.5.1", (least, steel.present), MM2_PER_M, inputs, side=side)

        # Where bars lap, only what is developed can yield.
        strain = np.minimum(self._strain(np.minimum(steel.developed, self._unlapped(steel)), steel), 1.0)
        limit = flexure.LEAST_TENSILE_STRAIN * (moments.max(axis=0) > 0)
        yield self.worst("ductility", "C.10.3.5", (limit, strain), NONE, {"d": (steel.d, MM)})

    def _unlapped(self, steel: Steel) -> float:
        return float((steel.rods.area / steel.rods.pitch).max(initial=0.0))

    def _shear(self, effects: Effects) -> Rated:
        d = np.where(effects.moments[0] > effects.moments[1], self.steel[-1].d, self.steel[1].d)
        relief = shear.tension_factor(-effects.tension / self.h)
        strength = strength_factors.SHEAR * relief * shear.concrete_shear(self.element.fc, 1.0, 1.0) * d
        inputs: Inputs = {"Nu": (effects.tension, KN_PER_M), "h": (self.h, MM), "fc": (self.element.fc, MPA)}
        sides = (effects.shear, strength)
        return self.worst(f"{self.way.part}_shear", "C.11.2", sides, KN_PER_M, {**inputs, "d": (d, MM)}, effects.names)

    def _detailing(self, side: int) -> Iterator[Rated]:
        steel, limits, rods = self.steel[side], self.way.limits, self.steel[side].rods
        other = self.steel[-side].present
        least = np.maximum(limits.least_steel - other, FACE_SHARE * limits.least_steel)
        inputs: Inputs = {"rho": (limits.ratio, NONE), "h": (limits.thickness, MM), "As2": (other, MM2_PER_M)}
        yield self.worst("min_steel", limits.ratio_clause, (least, steel.present), MM2_PER_M, inputs, side=side)
        yield self.worst("spacing", limits.spacing_clause, (steel.spacing.round(1), limits.spacing), MM, {}, side=side)
        if len(rods):
            found = float((rods.depths(self.way.panel, side) - rods.diameter / 2).min())
            yield self.worst("cover", limits.cover_clause, (limits.covers[side > 0], round(found)), MM, {})
            clear = rods.pitch - rods.diameter
            tightest = int(clear.argmin())
            needed = cover.clear_spacing_in_layer(float(rods.diameter[tightest]), self.element.aggregate)
            yield self.worst("clear_spacing", "C.7.6.1", (needed, float(clear[tightest])), MM, {})
            yield from self._laps(rods, side)

    def _laps(self, rods: Rods, side: int) -> Iterator[Rated]:
        """A straight end must lap a bar of its own layer that goes on beyond it, if any does."""
        panel = self.way.panel
        depths, aside = rods.depths(panel, side), rods.at[:, panel.across(self.way.axis)]
        lengths = straight_lengths(rods, panel, side, self.element.fc, lapped=True)
        beside = np.abs(aside[:, None] - aside) <= np.maximum(rods.pitch[:, None], rods.pitch) / 2 + 1
        beside &= np.abs(depths[:, None] - depths) < SAME_LAYER * rods.diameter[:, None]
        overlaps = np.minimum(rods.ends[:, 1:], rods.ends[:, 1]) - np.maximum(rods.ends[:, :1], rods.ends[:, 0])
        for end, way in enumerate((-1, 1)):
            onward = beside & ((rods.ends[:, end] - rods.ends[:, end, None]) * way > rods.diameter[:, None])
            if len(rows := np.flatnonzero(onward.any(axis=1) & (rods.tails[:, end] == 0))):
                partners = np.where(onward, overlaps, -np.inf)[rows].argmax(axis=1)
                needed, found = np.maximum(lengths[rows], lengths[partners]), np.maximum(overlaps[rows, partners], 0.0)
                i = int((found / needed).argmin())
                inputs: Inputs = {"db": (float(rods.diameter[rows[i]]), MM)}
                yield self.worst("lap", "C.12.15.1", (float(needed[i]), float(found[i])), MM, inputs)


def spanning_check(element: Element, wall: Panel, axis: int, span: float, load: float, flange: float = 0.0) -> Check:
    """A wall that carries a factored `load` per length over a gap, as a deep beam tied by its lowest bars.

    Those of a floor that is cast with it count too, within a `flange` of its faces.
    """
    depth, rods = min(span, wall.size(Z)), element.rods
    beside = np.abs(rods.at[:, wall.normal] - wall.middle(wall.normal)) <= wall.thickness / 2 + flange
    rods = rods[(rods.axis == axis) & beside & (rods.at[:, Z] < wall.low[Z] + DEEP_BEAM_TIE * wall.size(Z))]
    places = np.linspace(wall.low[axis], wall.high[axis], 11)[2:-2]
    area = float((rods.area @ ((rods.ends[:, :1] <= places) & (rods.ends[:, 1:] >= places))).min())
    fy, arm = float(rods.fy.min()) if len(rods) else 0.0, DEEP_BEAM_ARM * depth
    inputs = {"wu": (load, KN_PER_M), "L": (span, M), "z": (arm, M), "As": (area, MM2), "fy": (fy, MPA)}
    tie, strength = load * span**2 / (8 * arm), strength_factors.SHEAR * area * fy
    return Check(f"{element.family}.spanning", element.id, "C.10.7.1", tie, strength, KN, inputs, "B.2.4-1")
