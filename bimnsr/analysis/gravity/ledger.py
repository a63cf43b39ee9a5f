"""Where loads are gathered: their shares on members, their masses, and the take-off that they must add up to."""

from collections import defaultdict
from dataclasses import dataclass, field

from shapely.geometry.base import BaseGeometry

from bimnsr.analysis.gravity.layout import Layout
from bimnsr.analysis.gravity.plane import polar_moment
from bimnsr.analysis.gravity.shares import joined, members_of, scaled
from bimnsr.model.findings import Finding
from bimnsr.model.geometry import Array
from bimnsr.model.loads import GravityCase
from bimnsr.model.take_off import LoadSource, TakeOffItem

SlabWeight = tuple[int, float, float, float, float]  # the slab, the weight, its x and y, and its polar moment


@dataclass(frozen=True, slots=True, eq=False)
class Parcel:
    """A load of unit intensity that has found its way to the frame, over the `figure` of a `slab` or directly.

    `size` is the area or length that it covers. A `figure` of `None` is the whole slab.
    """

    shares: Array
    size: float
    slab: int | None = None
    figure: BaseGeometry | None = None


@dataclass(frozen=True, slots=True)
class Pressure:
    """A load that stands on the `figure` of a slab, or on all of it if that is `None`."""

    case: GravityCase
    slab: int
    value: float
    figure: BaseGeometry | None = None


@dataclass(eq=False)
class Ledger:
    """`on_columns` holds, by case and slab, the shares that are withheld from columns for a plate to give them."""

    layout: Layout
    shares: dict[GravityCase, list[Array]] = field(default_factory=lambda: defaultdict(list))
    on_columns: dict[tuple[GravityCase, int], list[Array]] = field(default_factory=dict)
    pressures: list[Pressure] = field(default_factory=list)
    unreducible: list[Array] = field(default_factory=list)
    slab_weights: list[SlabWeight] = field(default_factory=list)
    member_weights: list[Array] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    _items: dict[tuple[str, GravityCase, LoadSource, str, float], float] = field(default_factory=dict)

    def load(self, case: GravityCase, parcel: Parcel, intensity: float, reducible: bool = False) -> None:
        if intensity:
            self.shares[case].append(self._passed_on(case, parcel.slab, scaled(parcel.shares, intensity)))
            if parcel.slab is not None:
                value = intensity if parcel.figure is None else intensity * parcel.size / parcel.figure.area
                self.pressures.append(Pressure(case, parcel.slab, value, parcel.figure))
            if case == "L" and not reducible:
                self.unreducible.append(parcel.shares)

    def withheld(self, case: GravityCase) -> Array:
        return joined(shares for (own, _), found in self.on_columns.items() if own == case for shares in found)

    def _passed_on(self, case: GravityCase, slab: int | None, shares: Array) -> Array:
        if slab is None or slab not in self.layout.flat_slabs:
            return shares
        at_columns = self.layout.is_column[members_of(shares)]
        self.on_columns.setdefault((case, slab), []).append(shares[at_columns])
        return shares[~at_columns]

    def weigh(self, parcel: Parcel, intensity: float) -> None:
        """Count a load in the seismic mass: on its slab if that is a diaphragm, or else on the members under it."""
        if not intensity:
            return
        if parcel.slab is None or not self.layout.slabs[parcel.slab].diaphragm:
            self.member_weights.append(scaled(parcel.shares, intensity))
        elif parcel.figure is None:
            seat = self.layout.seats[parcel.slab]
            area, x, y, polar = seat.panel.moments
            row = (parcel.slab, intensity * area, x + seat.origin[0], y + seat.origin[1], intensity * polar)
            self.slab_weights.append(row)
        else:
            centre, pressure = parcel.figure.centroid, intensity * parcel.size / parcel.figure.area
            polar = pressure * polar_moment(parcel.figure)
            self.slab_weights.append((parcel.slab, intensity * parcel.size, centre.x, centre.y, polar))

    def note(
        self, level: str, case: GravityCase, source: LoadSource, force: float, use: str = "", pressure: float = 0.0
    ) -> None:
        """Enter a force in the take-off."""
        if force:
            key = (level, case, source, use, pressure)
            self._items[key] = self._items.get(key, 0.0) + float(force)

    def take_off(self) -> list[TakeOffItem]:
        return [
            TakeOffItem(level, case, source, force, use, pressure, force / pressure if pressure else 0.0)
            for (level, case, source, use, pressure), force in self._items.items()
        ]
