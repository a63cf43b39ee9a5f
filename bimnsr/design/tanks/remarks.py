"""What the engineer must know about the tanks, and what is wrong with where one stands."""

from collections.abc import Iterator, Sequence

import shapely

from bimnsr.design.tanks.water import sloshing
from bimnsr.model.building import Building
from bimnsr.model.checks import Check
from bimnsr.model.findings import Finding, error, info, warning
from bimnsr.model.obstacles import Obstacles
from bimnsr.model.panels import X, Y
from bimnsr.model.tank_shapes import pieces_of
from bimnsr.model.tanks import Tank
from bimnsr.model.units import M3
from bimnsr.nsr10.tanks import ELEVATED_R0, GREATEST_R0
from bimnsr.settings import Settings

RESONANCE = 0.25  # of the waves' period, within which a building's own is near it
_ADVISED = ("tank.sliding", "tank.flotation", "tank.freeboard", "tank.frame_shear")


def remarks(tanks: Sequence[Tank], settings: Settings) -> Iterator[Finding]:
    grounded = [tank for tank in tanks if not tank.level]
    guessed = "base_friction" not in settings.soil.model_fields_set
    waved = [tank for tank in tanks if max(sloshing(tank, axis).wave for axis in (X, Y)) > tank.height - tank.water]
    cases = [
        (warning("tank.openings"), tanks),
        (info("tank.own_concrete"), [tank for tank in tanks if tank.concrete.fc != settings.materials.concrete().fc]),
        (info("tank.waves_reach_lid"), [tank for tank in waved if tank.covered]),
        (warning("tank.spills"), [tank for tank in waved if tank.may_spill and not tank.covered]),
        (info("tank.on_frame"), [tank for tank in tanks if tank.level]),
        (warning("tank.friction", friction=settings.soil.base_friction), grounded * guessed),
        (info("tank.subgrade"), grounded * (settings.soil.subgrade is None)),
        (warning("tank.on_the_surface"), [tank for tank in grounded if not tank.backfill]),
        (warning("tank.drained"), [tank for tank in tanks if tank.backfill and tank.backfill.water is None]),
    ]
    for finding, among in cases:
        if among:
            yield finding.about(members=(tank.id for tank in among), source_ids=(tank.source_id for tank in among))
    for tank in (tank for tank in tanks if settings.sizing.mode != "keep" and tank.stated - {"ledge"}):
        sizes = {name: getattr(tank.thicknesses, name) for name in ("wall", "floor", "lid")}
        yield info("tank.thicknesses", tank=tank.id, capacity=M3.of(tank.capacity), **sizes).about(
            members=[tank.id], source_ids=[tank.source_id]
        )


def advice(tank: Tank, failing: Sequence[Check]) -> Iterator[Finding]:
    """On the failures that sizing cannot cure."""
    said = (warning(f"{check.id}_advice") for check in failing if check.id in _ADVISED)
    return (finding.about(members=[tank.id], source_ids=[tank.source_id]) for finding in said)


def judged_r0(tank: Tank, share: float, r0: float | None) -> Iterator[Finding]:
    """Of the frame of an elevated tank, which C.23-C.21.1.2.4 wants well below a building's."""
    if r0 is None:
        yield error("tank.no_r", source=tank.source_id, share=100 * share)
    elif r0 > GREATEST_R0:
        yield error("tank.r0_of_a_building", tank=tank.id, r0=r0, greatest=GREATEST_R0, advised=ELEVATED_R0)
    elif r0 > ELEVATED_R0:
        yield warning("tank.high_r0", tank=tank.id, r0=r0, advised=ELEVATED_R0)


def resonates(tank: Tank, periods: Sequence[float]) -> bool:
    waves = [sloshing(tank, axis).convective_period for axis in (X, Y)]
    return any(abs(period / wave - 1) < RESONANCE for period in periods for wave in waves)


def misplaced(tank: Tank, building: Building, obstacles: Obstacles) -> Iterator[Finding]:
    solids = [piece.prism(tank.id, tank.axes) for piece in pieces_of(tank)]
    faults = []
    if met := obstacles.met_by(solids):
        faults.append(error("retaining.collides", element=tank.id, others=", ".join(met[:6])))
    plan = shapely.union_all([solid.section.polygon for solid in solids])
    if building.lot and not building.lot.polygon.buffer(1.0).covers(plan):
        faults.append(error("retaining.off_the_lot", element=tank.id))
    return (fault.about(members=[tank.id], source_ids=[tank.source_id]) for fault in faults)
