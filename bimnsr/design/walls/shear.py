"""Shear of a leg in its plane and across its construction joint, and the least steel that follows."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bimnsr.design.walls.across import Across
from bimnsr.design.walls.limbs import Limb
from bimnsr.design.walls.loading import Loading
from bimnsr.design.walls.steel import Verticals
from bimnsr.model.checks import Check
from bimnsr.model.forces import MZ, VY, VZ, Effects, P
from bimnsr.model.geometry import Array
from bimnsr.model.piers import Leg
from bimnsr.model.units import KN, MM, MM2, MPA, NONE, PERCENT
from bimnsr.nsr10 import seismic_beams, shear, wall_edges, walls
from bimnsr.nsr10.strength_factors import SHEAR, SHEAR_BELOW_FLEXURAL_STRENGTH

SHORTEST_WALL = 4.0  # in thicknesses; a shorter limb is a column to C.11.9, whose spacings would make no sense in it
TRANSIENT = ("L", "Lr", "G")


@dataclass(frozen=True, slots=True)
class Least:
    """What the web must have, and the `clause` that asks for it."""

    horizontal: float
    vertical: float
    horizontal_spacing: float
    vertical_spacing: float
    clause: str


@dataclass(frozen=True, eq=False)
class InPlane:
    """A rectangle `length` by `h` of a wall `height` tall. Arrays have a value for each combination.

    `shear_span` is Mu/Vu at the section of C.11.9.7, where that is known. C.21.9 applies if it is `ductile`,
    and C.21.6.5 if it is a pier as narrow as a `column`. `whole_length` is that of the limb that it is part of.
    """

    fc: float
    fy: float
    h: float
    length: float
    height: float
    ductile: bool
    vu: Array
    nu: Array
    seismic: np.ndarray
    whole_length: float
    column: bool
    shear_span: Array | None

    @property
    def acv(self) -> float:
        return self.h * self.length

    @property
    def steel_area(self) -> float:
        """What ρt·fy acts on."""
        return self.acv * (1.0 if self.ductile and not self.column else walls.DEPTH_SHARE)

    @property
    def fyt(self) -> float:
        return min(self.fy, shear.MAX_STIRRUP_YIELD)

    @property
    def limit(self) -> float:
        ordinary = walls.max_ordinary_shear(self.fc, self.h, self.length)
        return walls.max_special_shear(self.fc, self.steel_area) if self.ductile else ordinary

    @cached_property
    def ordinary_concrete(self) -> Array:
        sizes = self.fc, self.h, self.length, self.nu
        plain = walls.plain_concrete_shear(*sizes)
        if self.shear_span is None or self.column:
            return plain
        detailed = np.minimum(walls.web_cracking_shear(*sizes), walls.flexural_cracking_shear(*sizes, self.shear_span))
        return np.maximum(plain, detailed)

    @cached_property
    def concrete(self) -> Array:
        if self.column:
            cracked = self.seismic & (self.nu < wall_edges.LEAST_COMPRESSION * self.fc * self.acv)
            return np.where(cracked, 0.0, self.ordinary_concrete)
        special = walls.concrete_shear_factor(self.height, self.length) * shear.root_fc(self.fc) * self.acv
        return np.full(len(self.vu), special) if self.ductile else self.ordinary_concrete

    def nominal(self, rho_t: float) -> Array:
        return np.minimum(self.concrete + rho_t * self.fyt * self.steel_area, self.limit)

    def required_ratio(self, *, cautious: bool) -> float:
        """ρt for strength. If `cautious`, it is for the lower φ of C.9.3.4(a), whatever the flexural strength."""
        phi = np.where(self.seismic & self.ductile & cautious, SHEAR_BELOW_FLEXURAL_STRENGTH, SHEAR)
        return float((np.minimum(self.vu / phi, self.limit) - self.concrete).max()) / (self.fyt * self.steel_area)

    def relied_on(self, rho_t: float) -> float:
        """The part of the `rho_t` that it has which its strength may need."""
        return max(self.required_ratio(cautious=False), min(rho_t, self.required_ratio(cautious=True)))

    def check(self, member: str, names: list[str], rho_t: float, overstrength: Array) -> Check:
        """`overstrength` is Mn/Mu."""
        vn = self.nominal(rho_t)
        phi = np.where(self.seismic & self.ductile, seismic_beams.shear_factor(vn, overstrength * self.vu), SHEAR)
        row = int((self.vu / np.maximum(phi * vn, 1.0)).argmax())
        inputs = {"fc": (self.fc, MPA), "h": (self.h, MM), "lw": (self.length, MM), "rho_t": (rho_t, PERCENT)}
        inputs |= {"fy": (self.fyt, MPA), "Vc": (float(self.concrete[row]), KN), "Vmax": (self.limit, KN)}
        inputs |= {"Vn": (float(vn[row]), KN), "phi": (float(phi[row]), NONE)}
        figures = float(self.vu[row]), float(phi[row] * vn[row])
        if self.column:
            return Check("wall.column_shear", member, "C.21.6.5", *figures, KN, inputs, names[row], grow="b")
        if self.ductile:
            inputs["alpha_c"] = (walls.concrete_shear_factor(self.height, self.length), NONE)
            return Check("wall.special_shear", member, "C.21.9.4.1", *figures, KN, inputs, names[row], grow="b")
        return Check("wall.shear", member, "C.11.9", *figures, KN, inputs, names[row], grow="b")

    def least(self, db: float, rho_t: float, *, low_house: bool) -> Least:
        """For bars of diameter `db`, where the web has `rho_t`."""
        horizontal, vertical = walls.least_horizontal_ratio(db, self.fy), walls.least_vertical_ratio(db, self.fy)
        spacings, clause = (walls.max_spacing(self.h),) * 2, "C.14.3"
        required = self.relied_on(rho_t)
        if (self.vu > 0.5 * SHEAR * self.ordinary_concrete).any():
            horizontal, clause = walls.SHEAR_STEEL_RATIO, "C.11.9.9"
            vertical = walls.vertical_shear_ratio(self.height, self.whole_length, required)
            spacings = walls.shear_steel_spacings(self.h, max(self.whole_length, SHORTEST_WALL * self.h))
        if self.needs_hooks and not low_house:
            horizontal, vertical, clause = walls.SHEAR_STEEL_RATIO, max(vertical, walls.SHEAR_STEEL_RATIO), "C.21.9.2.1"
        if self.is_squat:
            vertical = max(vertical, horizontal, required)
        return Least(horizontal, vertical, *spacings, clause)

    @property
    def is_squat(self) -> bool:
        return self.ductile and self.height <= walls.SQUAT * self.whole_length

    @property
    def needs_hooks(self) -> bool:
        return self.ductile and float(self.vu.max()) > walls.low_shear(self.fc, self.acv)

    @property
    def curtains(self) -> int:
        sheared = self.ductile and float(self.vu.max()) > walls.one_curtain_shear(self.fc, self.acv)
        return 2 if sheared or self.h > walls.THICKEST_WITH_ONE_CURTAIN else 1


@dataclass(frozen=True, eq=False)
class LegShear:
    """The leg that lies over a `span` of a limb."""

    limb: Limb
    leg: Leg
    span: tuple[float, float]
    loading: Loading

    @cached_property
    def forces(self) -> Effects:
        return self.loading.on(self.leg.id)

    @cached_property
    def across(self) -> Across:
        return Across(self.limb, self.leg, self.span, self.loading)

    @cached_property
    def is_wall_pier(self) -> bool:
        return self.loading.is_ductile(self.leg.wall) and self.loading.cores.is_wall_pier(self.limb)

    @cached_property
    def in_plane(self) -> InPlane:
        """A wall pier takes Ω0·E, which C.21.9.8 gives as the most that its probable moments need be taken to cause."""
        limb, loading, (near, far) = self.limb, self.loading, self.span
        forces = loading.amplified(self.leg.id, self.leg.wall) if self.is_wall_pier else self.forces
        vu, nu = forces.magnitude[..., VY].max(axis=1), self.forces.low[..., P].min(axis=1)
        length, height = max(limb.solid_length(near, far), 1.0), loading.cores.height(limb)
        span = None
        if len(loading.cores.of[limb].pier.legs) == 1:
            to_section = 0.0 if loading.cores.stance[limb].below else min(length, height) / 2
            span = self.forces.magnitude[..., MZ].max(axis=1) / np.maximum(vu, 1.0) - to_section
        sizes = limb.fc, loading.settings.materials.fy, limb.thickness, length, height
        column = self.is_wall_pier and loading.cores.is_column(limb)
        return InPlane(*sizes, loading.is_ductile(self.leg.wall), vu, nu, loading.seismic, limb.length, column, span)

    def least(self, db: float, rho_t: float) -> Least:
        least = self.in_plane.least(db, rho_t, low_house=self.loading.is_low_house(self.leg.wall))
        if not self.is_wall_pier:
            return least
        spacing = min(least.horizontal_spacing, wall_edges.PIER_SPACING)
        return Least(least.horizontal, least.vertical, spacing, least.vertical_spacing, "C.21.9.8")

    def sliding(self, steel: Verticals) -> Check:
        """At the joint at its foot, under the resultant of its two shears."""
        h, (near, far) = self.limb.thickness, self.span
        own = steel.within(self.limb, near - h / 2, far + h / 2)
        fy, area = self.in_plane.fyt, self.in_plane.acv
        avf = float((own.area * np.minimum(own.stress, fy)).sum()) / fy
        # Of the axial force only the permanent loads count, less all that pulls.
        nu = np.minimum(self.loading.part(self.leg.id, TRANSIENT, only=False).low, self.forces.low)[:, 0, P]
        vu, vn = (
            np.hypot(*self.forces.magnitude[:, 0, [VY, VZ]].T),
            walls.friction_shear(self.limb.fc, area, avf, fy, nu),
        )
        row = int((vu / np.maximum(vn, 1.0)).argmax())
        inputs = {"Avf": (avf, MM2), "fy": (fy, MPA), "Nu": (float(nu[row]), KN), "Vn": (float(vn[row]), KN)}
        inputs |= {"mu": (walls.ROUGH_JOINT_FRICTION, NONE), "Ac": (area, MM2)}
        inputs["vmax"] = (walls.friction_limit(self.limb.fc), MPA)
        figures, name = (float(vu[row]), SHEAR * float(vn[row])), self.loading.names[row]
        return Check("wall.sliding", self.leg.wall.id, "C.11.6", *figures, KN, inputs, name, grow="b")


def legs_of(limb: Limb, loading: Loading) -> list[LegShear]:
    return [LegShear(limb, leg, span, loading) for leg, span in zip(limb.legs, limb.spans, strict=True)]
