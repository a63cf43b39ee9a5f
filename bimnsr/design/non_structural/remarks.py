"""What was assumed about the non-structural walls, and which of them have no design."""

import math
from collections.abc import Iterator, Sequence

from bimnsr.catalogue import Message
from bimnsr.design.non_structural.actions import Exposure
from bimnsr.design.non_structural.verifying import LARGEST_SLENDERNESS, slenderness
from bimnsr.model.findings import Finding, error, info, warning
from bimnsr.model.masonry import Panel
from bimnsr.model.units import KPA, M2
from bimnsr.nsr10.non_structural import is_exempt

MOST_NAMED = 4


def remarks(panels: Sequence[Panel], exposure: Exposure) -> Iterator[Finding]:
    hazard, grade = exposure.hazard, Message(f"non_structural.grade.{exposure.performance}")
    built = [panel for panel in panels if not panel.omitted]
    if built:
        given = exposure.settings.non_structural
        made = Message(f"non_structural.with_{given.reinforcement}")
        yield info("non_structural.basis", grade=grade, fm=given.fm, made=made)
    if any(panel.confined for panel in built) and not exposure.settings.loads.masonry:
        yield warning("non_structural.weight_of_units")
    if built and is_exempt(hazard.zone, hazard.use_group):
        yield info("non_structural.exempt")
    if founded := [panel for panel in built if panel.plinth]:
        yield _about(info("non_structural.plinths", count=len(founded)), founded)
    if light := [panel for panel in panels if panel.omitted == "light"]:
        pressure = max(max(panel.action.seismic, panel.action.wind) for panel in light if panel.action)
        values = {"count": len(light), "pressure": KPA.of(pressure), "gap": max(panel.gap for panel in light)}
        yield _about(warning("not_designed.light_walls", grade=grade, **values), light)
    left = [panel for panel in panels if panel.omitted not in (None, "light", "buried")]
    if drawn := [panel for panel in left if not panel.typical]:
        areas = [M2.of(sum(p.face.polygon.area for p in some if not p.typical)) for some in (drawn, [*drawn, *built])]
        said = warning("not_designed.panels", count=len(drawn), area=areas[0], whole=areas[1], reasons=_reasons(drawn))
        yield _about(said, drawn)
    if stated := [panel for panel in left if panel.typical]:
        yield _about(error("non_structural.typical_fails", reasons=_reasons(stated)), stated)
    if buried := [panel for panel in panels if panel.omitted == "buried"]:
        yield _about(info("non_structural.buried", count=len(buried)), buried)


def _about(finding: Finding, panels: Sequence[Panel]) -> Finding:
    return finding.about(members=(p.wall.id for p in panels), source_ids=(p.wall.source_id for p in panels))


def _reasons(panels: Sequence[Panel]) -> Message:
    """One clause for each reason, with the largest of its panels."""
    groups: dict[str, list[Panel]] = {}
    for panel in sorted(panels, key=lambda panel: -panel.face.polygon.area):
        groups.setdefault(str(panel.omitted), []).append(panel)
    clauses = []
    for reason, alike in groups.items():
        walls = list(dict.fromkeys(panel.wall.id for panel in alike))
        names = ", ".join(walls[:MOST_NAMED]) + (", …" if len(walls) > MOST_NAMED else "")
        needed = max(slenderness(panel) * panel.wall.thickness for panel in alike) / LARGEST_SLENDERNESS
        values = {"count": len(alike), "names": names, "thickness": math.ceil(needed / 10)}
        clauses.append(Message(f"non_structural.omitted.{reason}", values))
    whole = clauses[0]
    for clause in clauses[1:]:
        whole = Message("non_structural.and", {"first": whole, "second": clause})
    return whole
