"""What the engineer must know about the retaining walls, and what is wrong with where one stands."""

from collections.abc import Iterator, Sequence

from bimnsr.design.retaining.siting import Surroundings
from bimnsr.model.findings import Finding, error, info, warning
from bimnsr.model.obstacles import TOUCH
from bimnsr.model.retaining import RetainingWall
from bimnsr.model.retaining_shapes import CUSHION, footprint, panels_of
from bimnsr.settings import Settings

LEAST_BEARING = 0.5  # of a basement wall's length, along which its nibs must reach each floor


def remarks(walls: Sequence[RetainingWall], settings: Settings) -> Iterator[Finding]:
    keyed = [wall for wall in walls if wall.profile.key]
    cases = [
        (warning("retaining.general_stability"), walls),
        (info("retaining.drained"), [wall for wall in walls if wall.backfill.water is None]),
        (info("retaining.apart", gap=CUSHION), [wall for wall in walls if wall.props]),
        (warning("retaining.over_footings"), [wall for wall in walls if wall.boards]),
        (warning("retaining.strutted"), [wall for wall in walls if wall.strutted]),
        (warning("retaining.wet_floor"), [w for w in walls if w.props and not w.strutted and _is_wet(w)]),
        (info("retaining.key_soil"), keyed if settings.soil.friction_angle is None else []),
    ]
    for finding, among in cases:
        if among:
            yield finding.about(members=(wall.id for wall in among), source_ids=(wall.source_id for wall in among))
    for wall in walls:
        if wall.drawn:
            said = info("retaining.thickened", element=wall.id, drawn=wall.drawn, thickness=wall.profile.thickness)
            yield said.about(members=[wall.id], source_ids=[wall.source_id])


def misplaced(wall: RetainingWall, around: Surroundings) -> Iterator[Finding]:
    faults, lot = [], around.building.lot
    if met := around.obstacles.met_by(panel.prism(wall.id, wall.axes) for panel in panels_of(wall)):
        faults.append(error("retaining.collides", element=wall.id, others=", ".join(met[:6])))
    if lot and not lot.polygon.buffer(TOUCH).covers(footprint(wall)):
        faults.append(error("retaining.off_the_lot", element=wall.id))
    if (raft := around.raft_under(wall)) and abs(raft.top - wall.bottom) > TOUCH:
        faults.append(error("retaining.off_the_raft", wall=wall.id))
    elif around.carrying(wall) and not wall.strutted:
        faults.append(error("retaining.loose_on_raft", wall=wall.id))
    if wall.strutted and _is_wet(wall):
        faults.append(error("retaining.wet_strut", wall=wall.id))
    for z in wall.props:
        if sum(nib.end - nib.start for nib in wall.nibs if nib.elevation == z) < LEAST_BEARING * wall.length:
            faults.append(error("retaining.out_of_reach", wall=wall.id, level=around.building.level_near(z).name))
    return (fault.about(members=[wall.id], source_ids=[wall.source_id]) for fault in faults)


def _is_wet(wall: RetainingWall) -> bool:
    return wall.backfill.water is not None and wall.backfill.water > wall.foot
