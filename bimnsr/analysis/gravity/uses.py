"""What each part of each floor is used for, and the pressures that follow."""

from dataclasses import dataclass, replace

from shapely.geometry.base import BaseGeometry

from bimnsr.analysis.gravity.layout import Layout
from bimnsr.analysis.gravity.plane import areal, common, without
from bimnsr.model.building import Building
from bimnsr.model.findings import Finding, InputError, warning
from bimnsr.model.loads import FloorUse, Zone
from bimnsr.nsr10.occupancy import ANCILLARY_USES, OCCUPANCIES, USES, Occupancy, ancillary
from bimnsr.settings.gravity import Gravity


@dataclass(frozen=True, slots=True)
class Use:
    """A use by `name`, with its row of the tables and whatever the engineer `stated` instead.

    It is `given` where the slab or a zone names it, and the project's otherwise.
    """

    name: str
    table: Occupancy
    stated: FloorUse
    given: bool = False

    @property
    def live(self) -> float:
        return self.table.live if self.stated.live is None else self.stated.live

    def under(self, inner: FloorUse, owner: str) -> "Use":
        """The use of a slab or zone that lies within this one.

        A stated live load passes on only to the same use, and to an ancillary one that would otherwise carry less.
        """
        use = self
        if inner.occupancy is not None:
            if inner.occupancy not in USES:
                raise InputError("gravity.unknown_use", owner=owner, typed=inner.occupancy, known=", ".join(USES))
            name = inner.occupancy
            table = ancillary(name, self.table) if name in ANCILLARY_USES else OCCUPANCIES[name]
            serves_heavier = name in ANCILLARY_USES and self.live > table.live
            live = self.stated.live if name == self.name or serves_heavier else None
            use = Use(name, table, replace(self.stated, live=live), given=True)
        values = {key: getattr(inner, key) for key in ("live", "finishes", "partitions")}
        return replace(use, stated=replace(use.stated, **{key: v for key, v in values.items() if v is not None}))


@dataclass(frozen=True, slots=True, eq=False)
class Area:
    """The part of a slab that has one use. A `figure` of `None` is the whole slab."""

    slab: int
    figure: BaseGeometry | None
    use: Use


def project_use(loads: Gravity) -> Use:
    stated = FloorUse(None, loads.live, loads.finishes, loads.partitions)
    return Use(loads.occupancy, OCCUPANCIES[loads.occupancy], stated)


def floor_areas(building: Building, layout: Layout, loads: Gravity, findings: list[Finding]) -> list[Area]:
    zones = _zones_by_slab(building, layout, findings)
    floor = project_use(loads)
    roof = replace(floor, stated=FloorUse(finishes=loads.finishes))
    light_roof = replace(floor, stated=FloorUse(finishes=0.0))
    uses: dict[tuple[Use, FloorUse], Use] = {}
    areas = []
    for index in layout.seats:
        slab = building.slabs[index]
        key = (light_roof if slab.system == "light_roof" else roof if slab.roof else floor, slab.use)
        use = uses[key] = uses.get(key) or key[0].under(slab.use, slab.id)
        left = None
        for zone, figure in zones.get(index, ()):
            uncovered = layout.figures[index] if left is None else left
            areas.append(Area(index, common(uncovered, figure), use.under(zone.use, zone.name)))
            left = without(uncovered, figure)
        areas.append(Area(index, left, use))
    return [area for area in areas if area.figure is None or not area.figure.is_empty]


def _zones_by_slab(
    building: Building, layout: Layout, findings: list[Finding]
) -> dict[int, list[tuple[Zone, BaseGeometry]]]:
    """The uppermost zone first."""
    found: dict[int, list[tuple[Zone, BaseGeometry]]] = {}
    idle = []
    for zone in reversed(building.zones):
        figure = areal(zone.outline.polygon)
        slabs = [i for i in layout.slabs_under(figure, zone.elevation) if not layout.figures[i].touches(figure)]
        for slab in slabs:
            found.setdefault(slab, []).append((zone, figure))
        if not slabs:
            idle.append(zone)
    if idle:
        names = ", ".join(dict.fromkeys(zone.name or zone.use.occupancy or "?" for zone in idle))
        findings.append(warning("gravity.idle_zones", names=names).about(source_ids=(z.source_id for z in idle)))
    return found
