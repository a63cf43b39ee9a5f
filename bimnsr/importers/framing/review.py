"""What an engineer should look at in the finished frame."""

from dataclasses import replace

from bimnsr.importers.framing.notes import Notes
from bimnsr.importers.framing.tolerances import FLOOR_STEP, LEAST_STOREY, LONGEST_OVERHANG
from bimnsr.model.beam_lines import BeamLine
from bimnsr.model.building import Building
from bimnsr.model.findings import Finding
from bimnsr.model.foundations import footing_at
from bimnsr.model.members import Member
from bimnsr.model.walls import Wall, on_ground

FAR_OFF_CENTRE = 300.0


def review(building: Building, lines: tuple[BeamLine, ...], unsized: set[str], notes: Notes) -> None:
    for member in building.members:
        about = (member.end, [member.source_id], [member.id])
        kind = "columns" if member.kind == "column" else "beams"
        if member.proposed:
            notes.add("warning", f"framing.proposed_{kind}", *about)
        elif member.id in unsized:
            notes.add("warning", f"framing.unsized_{kind}", *about)
        if any(x * x + y * y > FAR_OFF_CENTRE**2 for x, y, _ in (member.start_offset, member.end_offset)):
            notes.add("warning", "framing.off_centre", *about)
    for line in lines:
        for span in line.spans:
            if span.cantilever and span.end - span.start > LONGEST_OVERHANG:
                tip = span.members[-1].end if span.left else span.members[0].start
                sources, ids = [m.source_id for m in span.members], [m.id for m in span.members]
                notes.add("warning", "framing.long_cantilever", tip, sources, ids)
    grounded = on_ground(building.walls)
    lowest = min([*(support.at[2] for support in building.supports), *(wall.bottom for wall in grounded)])
    for support in building.supports:
        if support.at[2] > lowest + FLOOR_STEP and support.at not in building.footing_under:
            columns = [member for member in building.at_node[support.at] if member.kind == "column"]
            sources, ids = [column.source_id for column in columns], [column.id for column in columns]
            notes.add("warning", "framing.high_support", support.at, sources, ids)
    for wall in grounded:
        if wall.bottom >= lowest + LEAST_STOREY and not footing_at(building.footings, wall.start):
            notes.add("warning", "framing.high_wall", (*wall.start, wall.bottom), [wall.source_id], [wall.id])


def name_members(findings: list[Finding], building: Building) -> list[Finding]:
    """Findings that know only the source's ids get the members made from those parts. Errors are of parts left out."""
    made: dict[str, list[str]] = {}
    elements: list[Member | Wall] = [*building.members, *building.walls]
    for element in elements:
        made.setdefault(element.source_id, []).append(element.id)
    return [
        replace(finding, members=tuple(m for s in finding.source_ids for m in made.get(s, ())))
        if not finding.members and finding.severity != "error"
        else finding
        for finding in findings
    ]
