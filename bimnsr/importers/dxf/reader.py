"""The stages from files to parts, in order."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from bimnsr.importers.dxf import beams, guesses, titles, units, views, wireframe
from bimnsr.importers.dxf.assembly import Assembly, grouped
from bimnsr.importers.dxf.files import listed, open_drawing
from bimnsr.importers.dxf.plan import Plan
from bimnsr.importers.dxf.shapes import WALLS, Drawing, Role, motion
from bimnsr.importers.dxf.stacking import stacked
from bimnsr.importers.dxf.storeys import MIN_HEIGHT, check_storeys, stack
from bimnsr.importers.dxf.vocabulary import Vocabulary, vocabulary
from bimnsr.importers.parts import Parts
from bimnsr.model.findings import Finding, InputError, info, warning

MAX_PLANS = 200
MIN_PLAN_SIZE = 2000.0
MIN_WALLS = 4


@dataclass(frozen=True, slots=True)
class Survey:
    """The plans of one file, where the file has them, in mm."""

    plans: list[Plan]
    findings: list[Finding]


def read_drawing(
    paths: Sequence[Path],
    storeys: Sequence[float] | None = None,
    mapping: Path | None = None,
    unit: float | None = None,
) -> Parts:
    """Several paths are a file per floor, and `storeys` their heights in mm, bottom up. `unit` is in mm."""
    if storeys is not None:
        check_storeys(storeys)
    if unit is not None and not 0 < unit < math.inf:
        raise InputError("drawing.unit_absurd", file=paths[0].name, unit=f"{unit:g} mm")
    known = vocabulary(mapping)
    drawings = [open_drawing(path, known) for path in paths]
    findings = [finding for drawing in drawings for finding in drawing.findings]
    if len(drawings) == 1 and (evidence := wireframe.wireframe_evidence(drawings[0])):
        size, said = units.chosen_unit(drawings[0], evidence, unit)
        parts = wireframe.read_wireframe(drawings[0], size, paths[0].stem, known)
        findings += said + [warning("drawing.storeys_unused")] * (storeys is not None)
    else:
        surveys = [survey(drawing, known, unit, file) for file, drawing in enumerate(drawings)]
        plans, placement, said = stacked([plan for found in surveys for plan in found.plans])
        parts = replace(Assembly(stack(plans, storeys)).parts(paths[0].stem), placement=placement)
        findings += [finding for found in surveys for finding in found.findings] + said
    return replace(parts, findings=grouped([*findings, *parts.findings]))


def survey(drawing: Drawing, known: Vocabulary, unit: float | None = None, file: int = 0) -> Survey:
    findings = []
    if guess := _guess(drawing, unit):
        drawing = guesses.with_roles(drawing, guess)
        roles = listed(f"{layer} = {role}" for layer, role in guess.roles.items())
        findings.append(warning("drawing.layers_guessed", file=drawing.name, layers=roles))
        if others := listed(f"{layer} = {role}" for layer, role in guess.others.items()):
            findings.append(warning("drawing.layers_likely", file=drawing.name, layers=others))
    size, said = units.chosen_unit(drawing, units.plan_evidence(drawing), unit)
    scale = motion(scale=size)
    scaled = drawing.moved(scale)
    schedule = beams.schedule(scaled.texts, known)
    found = views.split(scaled, known) if scaled.having(*views.BODY_ROLES) else []
    shown = [_with_ring_beams(Plan(view, title, scale, file, known, schedule)) for view, title in found]
    plans = [plan for plan in shown if "other_view" not in plan.title.says and _is_plan(plan)]
    # A lone plan may have taken the title of a section that is drawn on layers with no role.
    plans = plans or [replace(plan, title=titles.Title()) for plan in shown if _is_plan(plan)][:1]
    if not plans:
        layers = listed(sorted({shape.layer for shape in drawing.shapes})) or "-"
        raise InputError("drawing.nothing_found", file=drawing.name, layers=layers)
    if len(plans) > MAX_PLANS:
        raise InputError("drawing.too_many_plans", file=drawing.name, limit=MAX_PLANS)
    if skipped := [plan for plan in shown if not any(plan.drawing is kept.drawing for kept in plans)]:
        sources = [column.source for plan in skipped for column in plan.columns]
        say = warning if any(plan.columns and "other_view" not in plan.title.says for plan in skipped) else info
        findings.append(say("drawing.views_skipped", views=listed(p.name for p in skipped)).about(source_ids=sources))
    findings += [warning("drawing.plans_overlaid", plan=plan.name) for plan in plans if plan.is_overlaid]
    if unread := sorted({shape.layer for shape in drawing.having(None)}):
        findings.append(info("drawing.layers_unread", file=drawing.name, layers=listed(unread)))
    return Survey(plans, findings + said)


def _with_ring_beams(plan: Plan) -> Plan:
    """Above the ground, a layer such as VIGAS DE AMARRE holds that floor's own beams."""
    if not plan.drawing.having("tie_beam") or "foundation" in plan.title.says or plan.drawing.having("footing"):
        return plan
    upstairs = plan.file > 0 or plan.title.says & {"roof", "typical"} or max(plan.title.floors, default=0) > 1
    if not (upstairs or max(plan.elevations, default=0.0) >= MIN_HEIGHT):
        return plan
    shapes = (replace(shape, role="beam") if shape.role == "tie_beam" else shape for shape in plan.drawing.shapes)
    return replace(plan, drawing=replace(plan.drawing, shapes=tuple(shapes)))


def _is_plan(plan: Plan) -> bool:
    x0, y0, x1, y1 = plan.extent.bounds
    if max(x1 - x0, y1 - y0) < MIN_PLAN_SIZE:
        return False
    if len(plan.columns) > 1 or len(plan.footings) > 1:
        return True
    return len(plan.beam_strips) + len(plan.walls) + len(plan.structural_walls) >= MIN_WALLS or (
        plan.title.names_level and bool(plan.drawing.having("slab"))
    )


def _guess(drawing: Drawing, unit: float | None) -> guesses.Guess | None:
    if drawing.having("column"):
        return None
    guess = guesses.guessed(drawing, guesses.possible_units(drawing, unit))
    return guess if guess.roles else None


def suggested_mapping(paths: Sequence[Path], mapping: Path | None = None) -> str | None:
    """A mapping to start from, as TOML, if some file's layers had to be guessed or none of them is known."""
    known = vocabulary(mapping)
    roles: dict[str, Role] = {}
    unknown: dict[str, Role | None] = {}
    wanted = False
    for path in paths:
        drawing = open_drawing(path, known)
        if wireframe.wireframe_evidence(drawing):
            continue
        guess = _guess(drawing, None)
        wanted |= guess is not None or not drawing.having("column", "beam", *WALLS)
        roles |= {shape.layer: role for shape in drawing.shapes if (role := known.role(shape.layer))}
        roles |= guess.roles if guess else {}
        unknown |= {shape.layer: guess.others.get(shape.layer) if guess else None for shape in drawing.having(None)}
    return (
        guesses.mapping_text(roles, {name: unknown[name] for name in unknown if name not in roles}) if wanted else None
    )
