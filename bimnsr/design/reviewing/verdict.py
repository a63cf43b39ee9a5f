"""The same `verify` as for a design of ours, and a failing check on each element that it could not judge."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from bimnsr.analysis import analyse, with_strengths
from bimnsr.catalogue import Message
from bimnsr.design import floors, retaining, tanks
from bimnsr.design.conclusion import open_errors
from bimnsr.design.marks import element_types, marked
from bimnsr.design.reviewing.drawn_floors import with_drawn_ribs, with_drawn_stairs, with_meshes
from bimnsr.design.reviewing.hosting import Concrete, Hosted, hosted
from bimnsr.design.scope import still_missing
from bimnsr.design.verification import strengths, verify
from bimnsr.model.analysis import Analysis
from bimnsr.model.bars import Bar
from bimnsr.model.building import Building
from bimnsr.model.checks import Check, Verdict, governing
from bimnsr.model.design import Design
from bimnsr.model.drawn_steel import DrawnSteel
from bimnsr.model.findings import Finding, error, in_order, info, warning
from bimnsr.model.floor_plates import cast_slabs
from bimnsr.model.review import NOT_VERIFIED, Reason, Review
from bimnsr.model.units import NONE
from bimnsr.settings import Settings

_MESH_LAPS = ("slab.mesh_lap", "wall.mesh_lap")
_BENDS = ("beam.bend", "column.bend")
# These take the strength of the beams that meet a column, which is nil for a beam whose bars are not known.
_FROM_BEAMS = ("joint.", "column.capacity_shear", "column.probable_shear")


def reviewed(
    building: Building, steel: DrawnSteel, settings: Settings, earlier: Sequence[Finding], file_name: str
) -> Review:
    """`settings` must keep the sections. `earlier` are the findings of reading."""
    building, laid = floors.laid_out(building, settings)
    for with_its_loads in (retaining.laid_out, tanks.laid_out):
        building, _ = with_its_loads(building, settings)
    building = with_drawn_stairs(building, steel.boxes, settings)
    building, unknown_ribs = with_drawn_ribs(building, steel.boxes, settings)
    building = with_meshes(building, steel.meshes)
    concrete = Concrete(building)
    found = hosted(concrete, steel.bars)
    bars = marked(found.bars)
    analysis = _analysis(building, bars, settings)
    verdict = verify(replace(building, retaining_walls=(), tanks=()), bars, analysis, settings)

    unread = {element for part in steel.unread if (element := concrete.element_at(part.points))}
    reasons = dict(_not_verified(building, bars, verdict, unread, unknown_ribs))
    said = (*_steel_findings(building, steel, found, settings), *_reason_findings(reasons))
    findings = in_order((*still_missing(earlier, building), *laid, *said, *_for_a_review(verdict.findings)))
    checks = _trusted(building, _seen(verdict.checks, steel), reasons)
    checks += (*_failures(reasons), *open_errors(findings, building.name))
    design = Design(building, analysis, bars, element_types(building, bars), checks, findings)
    return Review(design, file_name, steel.count, len(steel.unread), reasons)


def _analysis(building: Building, bars: Sequence[Bar], settings: Settings) -> Analysis:
    """With the R that the bars earn. It only falls, so the rounds come to an end."""
    analysis = analyse(building, settings)
    while True:
        forces = analysis.forces
        analysis = with_strengths(analysis, building, settings, strengths(building, bars, analysis, settings))
        if analysis.forces is forces:
            return analysis


def _not_verified(
    building: Building, bars: Sequence[Bar], verdict: Verdict, unread: set[str], unknown_ribs: set[str]
) -> Iterator[tuple[str, Reason]]:
    reinforced = {bar.host for bar in bars} | {mesh.host for mesh in building.meshes}
    judged = {check.member for check in verdict.checks if not check.id.startswith(("bars.", "slab.mesh", "diaphragm."))}
    in_supports = {id for finding in verdict.findings if finding.id == "beam.no_clear_span" for id in finding.members}
    beyond = unknown_ribs | {stair.id for stair in building.stairs if not stair.runs}
    walls = [wall for wall in building.walls if wall.structural]
    piles = [pile for footing in building.footings for pile in footing.piles]
    kinds = (building.members, building.footings, piles, cast_slabs(building), building.joists, building.stairs, walls)
    for name in (element.id for kind in kinds for element in kind if element.id not in in_supports):
        if name in unread:
            yield name, "unread_bars"
        elif name in beyond or (name in reinforced and name not in judged):
            yield name, "out_of_scope"
        elif name not in reinforced:
            yield name, "no_bars"
    described = (building.retaining_walls, building.tanks)  # their concrete is that of their tables, not the file's
    yield from ((element.id, "out_of_scope") for kind in described for element in kind)


def _seen(checks: Sequence[Check], steel: DrawnSteel) -> list[Check]:
    """A model does not show the laps of its mesh, and a bend that was assumed cannot pass."""
    return [c for c in checks if c.id not in _MESH_LAPS and not (steel.sharp and c.ok and c.id in _BENDS)]


def _trusted(building: Building, checks: Sequence[Check], reasons: Mapping[str, Reason]) -> tuple[Check, ...]:
    """An element that is not verified has no other check, and none passes on the strength of such a beam."""
    nodes = (node for beam in building.beams if beam.id in reasons for node in (beam.start, beam.end))
    beside = {member.id for node in nodes for member in building.at_node[node]}
    return tuple(
        check
        for check in governing(checks)
        if (check.member not in reasons or (check.id.startswith("diaphragm.") and not check.ok))
        and not (check.ok and check.member in beside and check.id.startswith(_FROM_BEAMS))
    )


def _failures(reasons: Mapping[str, Reason]) -> Iterator[Check]:
    return (Check(NOT_VERIFIED, name, "A.1.5.2.1", 1, 0, NONE) for name in reasons)


def _reason_findings(reasons: Mapping[str, Reason]) -> Iterator[Finding]:
    for reason in dict.fromkeys(reasons.values()):
        names = [name for name in reasons if reasons[name] == reason]
        yield warning("review.left_out", count=len(names), reason=Message(f"review.{reason}")).about(members=names)


def _steel_findings(building: Building, steel: DrawnSteel, found: Hosted, settings: Settings) -> Iterator[Finding]:
    yield info("review.read", count=steel.count, meshes=len(steel.meshes))
    if steel.count or steel.meshes:
        yield warning("review.yield", fy=settings.materials.fy)
    if not building.slabs:
        yield error("review.no_floors")
    if steel.unread:
        yield error("review.unread", count=len(steel.unread)).about(source_ids=(u.source_id for u in steel.unread))
    if steel.sharp:
        yield warning("review.sharp_bends", count=len(steel.sharp)).about(source_ids=steel.sharp)
    if found.outside:
        yield warning("review.outside", count=len(found.outside)).about(source_ids=found.outside)
    if doubled := steel.count - len(found.outside) - sum(bar.count for bar in found.bars):
        yield warning("review.doubled", count=doubled)
    if stray := len(steel.meshes) - len(building.meshes):
        yield warning("review.meshes_outside", count=stray)
    if building.meshes:
        yield warning("review.mesh_laps").about(members=(mesh.host for mesh in building.meshes))
    if others := [slab.id for slab in building.slabs if slab.system in ("light_roof", "on_grade")]:
        yield warning("review.other_floors", count=len(others)).about(members=others)
    if partitions := [wall.id for wall in building.walls if not wall.structural]:
        yield warning("review.partitions", count=len(partitions)).about(members=partitions)
    if masonry := [wall.id for wall in building.walls if wall.structural and wall.material == "masonry"]:
        yield warning("review.grout", fm=settings.masonry.fm).about(members=masonry)


def _for_a_review(findings: Sequence[Finding]) -> Iterator[Finding]:
    """Modellers seldom part the bars that cross, which are moved on site: all the clashes are one warning."""
    yield from (finding for finding in findings if finding.id != "bars.clash")
    if clashes := [finding for finding in findings if finding.id == "bars.clash"]:
        members = (member for finding in clashes for member in finding.members)
        yield warning("review.clashes", count=len(clashes)).about(members=members, place=clashes[0].place)
