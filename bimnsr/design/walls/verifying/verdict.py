"""Every check of every concrete wall."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from bimnsr.design.walls.across import crushing
from bimnsr.design.walls.bending import Bending
from bimnsr.design.walls.boundaries import Boundaries, Zone, holding_web
from bimnsr.design.walls.cores import cores_of
from bimnsr.design.walls.limbs import Limb
from bimnsr.design.walls.lintels import Coupling, lintels_of
from bimnsr.design.walls.loading import Loading
from bimnsr.design.walls.shear import legs_of
from bimnsr.design.walls.verifying.edge_checks import edge_support, untied_steel, zone_checks
from bimnsr.design.walls.verifying.level_steel import LevelSteel
from bimnsr.design.walls.verifying.lintel_checks import PlacedLintel
from bimnsr.design.walls.verifying.mesh_clashes import hosts_of_clashes
from bimnsr.design.walls.verifying.placed import Placed, PlacedCore
from bimnsr.design.walls.verifying.vertical_checks import concrete_checks, vertical_checks
from bimnsr.design.walls.verifying.web_checks import PlacedLeg
from bimnsr.model.analysis import Analysis
from bimnsr.model.bars import Bar
from bimnsr.model.building import Building
from bimnsr.model.checks import Check, Verdict, governing
from bimnsr.model.findings import Finding, error, info, warning
from bimnsr.model.floor_plates import footprint
from bimnsr.model.forces import EndStrength, Strengths
from bimnsr.model.piers import grounded, piers, spandrels
from bimnsr.model.units import MM2
from bimnsr.model.wall_shapes import cast_walls, columns_beside
from bimnsr.settings import Settings

STOCKY_EDGE = 16.0  # clear height over thickness, beyond which a compressed edge may buckle


def verify(building: Building, bars: Sequence[Bar], analysis: Analysis, settings: Settings) -> Verdict:
    if not cast_walls(building):
        return Verdict()
    return PlacedWalls(building, bars, analysis, settings).verdict()


def strengths(building: Building, bars: Sequence[Bar], analysis: Analysis, settings: Settings) -> Strengths:
    """The nominal shear strength of each leg in its plane."""
    if not cast_walls(building):
        return {}
    found = {}
    for leg in PlacedWalls(building, bars, analysis, settings).legs():
        strength = EndStrength(0.0, 0.0, shear=float(leg.shear.in_plane.nominal(leg.horizontal[0]).min()))
        found[leg.shear.leg.id] = (strength, strength)
    return found


class PlacedWalls:
    def __init__(self, building: Building, bars: Sequence[Bar], analysis: Analysis, settings: Settings) -> None:
        self.building, self.loading = building, Loading(cores_of(building), analysis, settings)
        self.placed = Placed(building, bars, self.loading)
        self._grounded = grounded(building)
        self._level = {limb: LevelSteel(limb, self.placed) for core in self.placed.cores for limb in core.core.limbs}

    def legs(self) -> Iterator[PlacedLeg]:
        return (leg for core in self.placed.cores for limb in core.core.limbs for leg in self._legs(limb, core))

    def bending(self, core: PlacedCore) -> Bending | None:
        """Nothing for a pier with no vertical bar that is developed."""
        bending = Bending(core.core, core.steel, self.loading, self.loading.loads(core.core))
        return bending if len(bending.counted) else None

    def boundaries(self) -> Boundaries:
        return Boundaries(self.loading, {limb: core.steel for core in self.placed.cores for limb in core.core.limbs})

    def verdict(self) -> Verdict:
        boundaries, checks, confined = self.boundaries(), list[Check](), list[Zone]()
        for core in self.placed.cores:
            zones = boundaries.zones(core.core)
            confined += [zone for zone in zones if zone.kind == "confined"]
            checks += self._of_core(core, boundaries, zones)
        couplings = []
        for lintel in lintels_of(self.building, self.loading.cores):
            loaded = (
                lintel.id in self.loading.analysis.forces.walls and lintel.wall.id in self.loading.analysis.structure_of
            )
            couplings.append(Coupling(lintel, self.loading) if loaded else None)
            checks += PlacedLintel(lintel, self.placed, couplings[-1]).checks()
        return Verdict(governing(checks), tuple(self._findings(confined, list(filter(None, couplings)))))

    def _legs(self, limb: Limb, core: PlacedCore) -> list[PlacedLeg]:
        return [PlacedLeg(shear, core, self._level[limb]) for shear in legs_of(limb, self.loading)]

    def _of_core(self, core: PlacedCore, boundaries: Boundaries, zones: Sequence[Zone]) -> Iterator[Check]:
        """What the whole section does is said of each of its walls."""
        walls = dict.fromkeys(leg.wall.id for leg in core.core.pier.legs)
        bending = self.bending(core)
        area = float(core.steel.area.sum())
        whole = (
            [bending.flexure(), bending.compression()]
            if bending
            else [Check("wall.no_bars", "", "C.14.3", area + 1, 0, MM2)]
        )
        if bending and (steel := core.steel_at_head):
            at_head = Bending(core.core, steel, self.loading, self.loading.loads_at_head(core.core))
            whole.append(at_head.flexure() if len(at_head.counted) else replace(whole[0], capacity=0.0))
        yield from (replace(check, member=wall) for check in whole for wall in walls)
        for limb in core.core.limbs:
            if bending and (web := boundaries.flexing(limb).web).is_trimmed:
                yield from bending.of_web(web)
            yield from self._of_limb(limb, core, boundaries, [zone for zone in zones if zone.limb is limb])

    def _of_limb(self, limb: Limb, core: PlacedCore, boundaries: Boundaries, zones: Sequence[Zone]) -> Iterator[Check]:
        legs, level = self._legs(limb, core), self._level[limb]
        for leg in legs:
            yield from leg.checks(boundaries.overstrength(limb))
            across, steel = leg.shear.across, core.steel
            yield from (leg.shear.sliding(steel), across.shear(steel, leg.shear.in_plane.length))
            yield from (across.bending(steel), across.slenderness(steel))
        yield from (crushing(limb, landing, self.loading) for landing in self.loading.cores.stance[limb].landings)
        for end, face in enumerate((limb.start, limb.end)):
            confined = any(zone.kind == "confined" and face in (zone.start, zone.end) for zone in zones)
            yield from min(legs, key=lambda leg: abs(leg.shear.span[end] - face)).end_checks(end, confined=confined)
            if confined and limb.wall.id not in self._grounded and boundaries.test(limb, end).confined:
                yield edge_support(limb, end, self.building, self.loading.cores)
        zones = [holding_web(zone, *level.hook, self.loading.settings.materials.fy) for zone in zones]
        if legs[0].shear.is_wall_pier and legs[0].curtains() > 1:
            zones = [*zones, Zone(limb, limb.start, limb.end, "tied", "C.21.9.8")]
        yield from (check for zone in zones for check in zone_checks(zone, core, level))
        yield untied_steel(limb, core, level)
        yield from vertical_checks(limb, core)
        yield from concrete_checks(limb, core)

    def _unchecked(self, couplings: Sequence[Coupling]) -> list[str]:
        """The walls with no part that has forces, or with a pier or a spandrel that has none."""
        checked = {leg.wall.id for core in self.placed.cores for leg in core.core.pier.legs}
        checked |= {coupling.lintel.wall.id for coupling in couplings}
        bare = (core for core in self.loading.cores.all if not self.loading.has_forces(core))
        checked -= {leg.wall.id for core in bare for leg in core.pier.legs}
        checked -= {
            each.wall.id for each in spandrels(self.building) if each.id not in self.loading.analysis.forces.walls
        }
        return [id for id in self.placed.casts if id not in checked]

    def _slivers(self) -> list[str]:
        """The walls with a pier that stands alone and carries load, but is too narrow for any bar."""
        reinforced, found = {core.pier.id for core in self.loading.cores.all}, []
        for pier in piers(self.building):
            if pier.legs[0].wall.id in self.placed.casts and pier.id not in reinforced:
                columns = map(footprint, columns_beside(self.building, pier.top))
                found += [] if any(map(pier.plan.polygon.intersects, columns)) else [pier.legs[0].wall.id]
        return found

    def _findings(self, confined: Sequence[Zone], couplings: Sequence[Coupling]) -> Iterator[Finding]:
        loading, cores = self.loading, self.loading.cores
        limbs = [limb for core in self.placed.cores for limb in core.core.limbs]
        slender = [zone.limb for zone in confined if cores.clear_height(zone.limb) > STOCKY_EDGE * zone.limb.thickness]
        meshed = [limb for limb in limbs if self.placed.sheets(limb) and loading.is_ductile(limb.wall)]
        segments = [
            each.lintel.wall.id for each in couplings if each.ductile and each.lintel.is_coupling and not each.is_beam
        ]
        resting = [each.lintel.wall.id for each in couplings if not each.lintel.is_coupling]
        if unchecked := self._unchecked(couplings):
            yield error("wall.unchecked", count=len(unchecked)).about(members=unchecked)
        if slivers := self._slivers():
            yield error("wall.slivers").about(members=slivers)
        if clashing := [host for limb in limbs for host in hosts_of_clashes(limb, self.placed)]:
            yield error("wall.mesh_clash").about(members=clashing)
        if slender:
            yield warning("wall.slender_edges").about(members=(limb.wall.id for limb in slender))
        if meshed:
            yield warning("wall.ductile_mesh").about(members=(limb.wall.id for limb in meshed))
        if resting:
            yield warning("wall.resting_spandrels").about(members=resting)
        if segments:
            yield info("wall.deep_spandrels").about(members=segments)
