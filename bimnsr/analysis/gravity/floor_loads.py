"""Finishes, partitions, live loads and hail on the floors and roofs."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from bimnsr.analysis.gravity.layout import SAME_FLOOR
from bimnsr.analysis.gravity.ledger import Ledger, Parcel
from bimnsr.analysis.gravity.uses import Area, project_use
from bimnsr.model.building import Building
from bimnsr.model.findings import error, info, warning
from bimnsr.model.floors import Slab
from bimnsr.model.loads import GravityCase, PatchLoad
from bimnsr.model.take_off import LoadSource
from bimnsr.model.units import KN, KPA
from bimnsr.nsr10 import gravity_loads as code
from bimnsr.nsr10.combinations import HALF_LIVE_LIMIT
from bimnsr.nsr10.occupancy import ALLOWANCE_STOREY_HEIGHT, ANCILLARY_USES
from bimnsr.settings.gravity import Gravity

KGF_ROUNDING = 0.975  # the tables give 200 kgf/m² as the equal of 2.0 kN/m²


class FloorLoads:
    """Loads the `areas` of the floors into a ledger."""

    def __init__(self, building: Building, ledger: Ledger, areas: Sequence[Area]) -> None:
        self._building, self._ledger, self._areas = building, ledger, areas
        self._parcels = {area: self._parcel(area) for area in areas}

    def add_dead(self, drawn_walls: Mapping[str, float]) -> None:
        """`drawn_walls` is the weight of the partitions drawn on each level, which counts towards its allowance."""
        allowance: dict[str, float] = defaultdict(float)
        for area in self._areas:
            allowance[self._slab(area).level] += self._partitions(area) * self._parcels[area].size
        left = {level: max(1 - drawn_walls.get(level, 0.0) / total, 0.0) for level, total in allowance.items() if total}
        for area in self._areas:
            stated = area.use.stated.finishes
            finishes = area.use.table.finishes if stated is None else stated
            partitions = self._partitions(area) * left.get(self._slab(area).level, 0.0)
            self._add(area, "D", {"finishes": finishes, "partitions": partitions}, in_mass=1.0)
        for level in (level for level in left if drawn_walls.get(level)):
            message = "gravity.walls_topped_up" if left[level] else "gravity.walls_replace"
            weights = {"walls": KN.of(drawn_walls[level]), "allowance": KN.of(allowance[level])}
            self._ledger.findings.append(info(message, level=level, **weights))
        self._warn_of_tall_storeys({level for level, share in left.items() if share})

    def add_live(self, loads: Gravity) -> None:
        floors = [area for area in self._areas if not self._is_bare_roof(area)]
        rooms = [area.use.live for area in floors if area.use.name not in ANCILLARY_USES]
        heaviest = max([project_use(loads).live, *rooms])
        for area in floors:
            in_mass = code.STORAGE_LIVE_IN_MASS if area.use.table.storage else 0.0
            as_roof = area.use.name == "terrace" and area.use.stated.live is None
            self._add(area, "L", {"live": max(area.use.live, heaviest) if as_roof else area.use.live}, in_mass)
        if short := [area for area in floors if area.use.live < KGF_ROUNDING * area.use.table.live]:
            use = short[0].use
            finding = error("gravity.live_too_low", use=use.name, live=KPA.of(use.live), least=KPA.of(use.table.live))
            self._ledger.findings.append(finding.about(members=(self._slab(area).id for area in short)))
        self._add_roof_live(loads, heaviest)

    def add_hail(self, stated: float | None, altitude: float | None) -> None:
        roofs = [area for area in self._areas if _is_roof(self._slab(area))]
        required = altitude is not None and altitude > code.HAIL_ALTITUDE
        hail = code.HAIL * required if stated is None else stated
        for area in roofs:
            self._add(area, "G", {"hail": hail})
        if roofs and stated is None and altitude is None:
            self._ledger.findings.append(warning("gravity.altitude_unknown"))
        elif roofs and required and hail < KGF_ROUNDING * code.HAIL:
            self._ledger.findings.append(warning("gravity.hail_low", hail=KPA.of(hail)))

    def allows_half_live(self, on_stairs: float) -> bool:
        """B.2.4.2.1, for the building as a whole."""
        patches = [load.pressure for load in self._building.loads if isinstance(load, PatchLoad) and load.case == "L"]
        heaviest = max([0.0, *(stair.live or on_stairs for stair in self._building.stairs), *patches])
        uses = {area.use for area in self._areas if not self._is_bare_roof(area)}
        return heaviest <= HALF_LIVE_LIMIT and not any(
            use.table.full_live or use.live > HALF_LIVE_LIMIT for use in uses
        )

    def _add_roof_live(self, loads: Gravity, heaviest: float) -> None:
        """Table B.4.2.1-2: a concrete roof takes the `heaviest` use of the building."""
        defaulted, low = [], []
        for area in filter(self._is_bare_roof, self._areas):
            slab = self._slab(area)
            light = slab.system == "light_roof"
            stated = loads.roof_live if area.use.stated.live is None else area.use.stated.live
            live = stated if stated is not None else code.LIGHT_ROOF_LIVE if light else heaviest
            self._add(area, "Lr", {"roof_live": live})
            if live < KGF_ROUNDING * (code.STEEP_LIGHT_ROOF_LIVE if light else heaviest):
                low.append(slab.id)
            elif stated is None and not light:
                defaulted.append(slab.id)
        if defaulted:
            self._ledger.findings.append(info("gravity.roof_live", live=KPA.of(heaviest)).about(members=defaulted))
        if low:
            self._ledger.findings.append(warning("gravity.roof_live_low", live=KPA.of(heaviest)).about(members=low))

    def _add(self, area: Area, case: GravityCase, pressures: dict[LoadSource, float], in_mass: float = 0.0) -> None:
        parcel, total = self._parcels[area], sum(pressures.values())
        self._ledger.load(case, parcel, total, reducible=code.is_reducible(total))
        self._ledger.weigh(parcel, in_mass * total)
        use = "roof" if self._is_bare_roof(area) else area.use.name
        for source, pressure in pressures.items():
            self._ledger.note(self._slab(area).level, case, source, pressure * parcel.size, use, pressure)

    def _partitions(self, area: Area) -> float:
        if area.use.stated.partitions is not None:
            return area.use.stated.partitions
        return 0.0 if _is_roof(self._slab(area)) else area.use.table.partitions

    def _warn_of_tall_storeys(self, levels: set[str]) -> None:
        elevations = {slab.elevation for slab in self._building.slabs}
        tabled = (self._slab(area) for area in self._areas if area.use.stated.partitions is None)
        floors = dict.fromkeys((slab.level, slab.elevation) for slab in tabled if not _is_roof(slab))
        tall = [
            level
            for level, z in floors
            if level in levels
            and min((e - z for e in elevations if e - z > SAME_FLOOR), default=0.0) >= ALLOWANCE_STOREY_HEIGHT
        ]
        if tall:
            self._ledger.findings.append(warning("gravity.tall_storeys", levels=", ".join(dict.fromkeys(tall))))

    def _parcel(self, area: Area) -> Parcel:
        layout = self._ledger.layout
        if area.figure is None:
            return Parcel(layout.unit_shares[area.slab], layout.figures[area.slab].area, area.slab)
        return Parcel(layout.share(area.slab, area.figure), area.figure.area, area.slab, area.figure)

    def _slab(self, area: Area) -> Slab:
        return self._building.slabs[area.slab]

    def _is_bare_roof(self, area: Area) -> bool:
        return _is_roof(self._slab(area)) and not area.use.given


def _is_roof(slab: Slab) -> bool:
    return slab.roof or slab.system == "light_roof"
