"""The model, its modes, and the seismic forces."""

import math

import numpy as np

from bimnsr.exporters.dxf.wording import level_names
from bimnsr.exporters.elements import KINDS
from bimnsr.exporters.report.chapters import terms
from bimnsr.exporters.report.document import Document, Row, worded
from bimnsr.exporters.report.dossier import Dossier
from bimnsr.exporters.report.figures.building import floor_plan
from bimnsr.exporters.report.figures.seismic import modes_figure
from bimnsr.exporters.report.formulas import add_formula
from bimnsr.exporters.report.numbers import fixed, metres, percent
from bimnsr.model.analysis import Structure
from bimnsr.model.members import Modifiers
from bimnsr.model.sections import label
from bimnsr.model.units import DEGREE, KN, M2, SECOND, M
from bimnsr.nsr10.lateral_force import approximate_period, period_coefficients
from bimnsr.version import VERSION

MOST_PLANS = 6
MOST_MODES = 12


def model(document: Document, dossier: Dossier) -> None:
    building, seismic = dossier.building, dossier.settings.seismic
    document.heading("Principios del modelo")
    document.say("model.principles", version=VERSION)
    if walls := [wall for wall in building.walls if wall.structural]:
        document.say("model.walls")
    released = sum(bool(member.start_releases or member.end_releases) for member in building.members)
    modified = sum(member.modifiers != Modifiers() for member in building.members)
    document.facts(
        "Hipótesis y tamaño del modelo.",
        [
            (
                "Rigidez",
                f"De {terms.sections(dossier)}",
            ),
            (
                "Rigidez torsional de vigas apoyadas en vigas y de voladizos",
                f"{percent(seismic.beam_torsion, 0)} de la bruta" * bool(building.members),
            ),
            ("Parte rígida de los nudos", percent(seismic.rigid_zones, 0) * bool(building.members)),
            ("Apoyos", f"{len(building.supports)}, con {terms.supports(dossier)}" * bool(building.supports)),
            ("Nudos y elementos", f"{len(building.at_node)} y {len(building.members)}" * bool(building.members)),
            ("Muros estructurales, uno por piso", str(len(walls) or "")),
            ("Diafragmas rígidos", str(sum(len(structure.diaphragms) for structure in dossier.structures))),
            ("Elementos con extremos liberados", str(released or "")),
            ("Elementos con rigidez modificada por el ingeniero", str(modified or "")),
            ("Casos de carga", ", ".join(dossier.design.analysis.forces.cases)),
        ],
    )
    for structure in dossier.structures:
        if abs(angle := DEGREE.of(structure.angle)) > 0.05:
            document.say(
                "model.turned", of=f" de {structure.id}" * (len(dossier.structures) > 1), angle=fixed(angle, 1)
            )
    document.heading("Datos de entrada", key="input")
    document.say("model.input")
    _sections(document, dossier)
    _plans(document, dossier)


def _sections(document: Document, dossier: Dossier) -> None:
    groups: dict[tuple[str, str], list[str]] = {}
    for member in dossier.building.members:
        groups.setdefault((member.kind, label(member.section)), []).append(member.level)
    for wall in (wall for wall in dossier.building.walls if wall.structural):
        kind = "wall" if wall.material == "concrete" else "masonry_wall"
        groups.setdefault((kind, f"e = {wall.thickness / 10:g}"), []).append(wall.level)
    rows = [
        [KINDS[kind], size, level_names(dossier.building, levels), str(len(levels))]
        for (kind, size), levels in sorted(groups.items())
    ]
    document.table(
        "Secciones, b × h en cm (D es un diámetro, y e un espesor).",
        ("Elementos", "Sección", "Niveles", "Tramos"),
        "llwr",
        rows,
    )


def _plans(document: Document, dossier: Dossier) -> None:
    """Levels with the same beams and walls are shown by the lowest."""
    alike: dict[frozenset[object], list[str]] = {}
    for level in dossier.building.levels:
        beams = [beam for beam in dossier.building.beams if beam.level == level.name and beam.kind == "beam"]
        walls = [wall for wall in dossier.building.walls if wall.structural and wall.level == level.name]
        drawn = [*((b.start[:2], b.end[:2], b.section) for b in beams), *((w.start, w.end, w.thickness) for w in walls)]
        if drawn:
            alike.setdefault(frozenset(drawn), []).append(level.name)
    groups = list(alike.values())
    for names in groups if len(groups) <= MOST_PLANS else [*groups[: MOST_PLANS - 1], groups[-1]]:
        what = "Las vigas y los muros" if any(structure.walls for structure in dossier.structures) else "Las vigas"
        others = f" {what} son de la misma sección en {level_names(dossier.building, names[1:])}." * (len(names) > 1)
        document.figure(floor_plan(dossier.design, names[0]), f"Planta de {names[0]}. Cotas en metros.{others}")
    if len(groups) > MOST_PLANS:
        document.text("Las demás plantas están en los planos estructurales.")


def analysis(document: Document, dossier: Dossier) -> None:
    seismic = dossier.settings.seismic
    document.say(f"dynamics.{seismic.method}", rule=worded(f"dynamics.{seismic.modal_combination}"))
    for index, structure in enumerate(dossier.structures):
        if seismic.method == "static" and not structure.static_method_allowed:
            document.alert(worded("dynamics.static_refused"))
        document.heading(f"Modos de vibración{dossier.of(structure)}", key="" if index else "modes")
        _modes(document, dossier, structure)
        document.heading(f"Cortante basal y su ajuste{dossier.of(structure)}", key="" if index else "base-shear")
        _base_shear(document, dossier, structure)
        document.heading(f"Masas y fuerzas por piso{dossier.of(structure)}")
        _storeys(document, dossier, structure, explained=not index)


def _modes(document: Document, dossier: Dossier, structure: Structure) -> None:
    if not (modes := structure.modes):
        return
    sums = np.cumsum([mode.mass_shares for mode in modes], axis=0).tolist()
    rows = [
        Row(
            [str(number), fixed(mode.period, 3), *(fixed(100 * s, 1) for s in (*mode.mass_shares, *total))],
            strong=number == len(modes),
        )
        for number, (mode, total) in enumerate(zip(modes, sums, strict=True), 1)
        if number <= MOST_MODES or number == len(modes)
    ]
    head = ("Modo", "T (s)", "X (%)", "Y (%)", "Giro (%)", "Σ X (%)", "Σ Y (%)", "Σ giro (%)")
    document.table(
        f"Períodos y masa participante de los {len(modes)} modos{dossier.of(structure)}.", head, "lrrrrrrr", rows
    )
    caption = "Primeros modos. El giro se dibuja como el desplazamiento que produce a un radio de giro de la planta."
    document.figure(modes_figure(structure, dossier.building), caption)


def _base_shear(document: Document, dossier: Dossier, structure: Structure) -> None:
    units = dossier.units
    document.say("dynamics.period", base=metres(structure.base))
    framed = math.isclose(approximate_period(structure.height, moment_frame=True), structure.ta)
    ct, alpha = period_coefficients(moment_frame=framed)
    step = f"Ta = {{Ct}}·{{h}}^{alpha:g} = {{Ta}}"
    add_formula(document, "A.4.2-3, con h en m", step, Ct=ct, h=M.of(structure.height), Ta=(structure.ta, SECOND))
    add_formula(
        document,
        "A.4.2-2",
        "Cu = max(1.75 − 1.2·{Av}·{Fv}, 1.2) = {Cu}",
        Av=structure.av,
        Fv=structure.fv,
        Cu=structure.cu,
    )
    if not (shears := structure.base_shears):
        return
    most = max(shears, key=lambda shear: shear.vs)
    add_formula(
        document, "A.4.3-1, con W = M·g", "Vs = {Sa}·{W} = {Vs}", Sa=most.sa, W=(structure.weight, KN), Vs=(most.vs, KN)
    )
    kn = units.label(KN)
    rows = [
        ["Período del análisis (s)", *(fixed(shear.computed_period, 3) for shear in shears)],
        [
            f"Período usado, T ≤ Cu·Ta = {structure.cu * structure.ta:.3f} s",
            *(fixed(shear.period, 3) for shear in shears),
        ],
        ["Sa (g)", *(fixed(shear.sa, 3) for shear in shears)],
        ["Exponente k (A.4.3.2)", *(fixed(shear.exponent) for shear in shears)],
        [f"Cortante basal estático, Vs ({kn})", *(units.number(shear.vs, KN, 1) for shear in shears)],
    ]
    if dossier.settings.seismic.method == "modal":
        document.say("dynamics.scaling")
        rows += [
            [f"Cortante basal dinámico, Vt ({kn})", *(units.number(shear.modal_shear, KN, 1) for shear in shears)],
            ["Vt / Vs", *(percent(shear.modal_shear / shear.vs) for shear in shears)],
            ["Mínimo de A.5.4.5", *(percent(shear.least_share, 0) for shear in shears)],
            ["Factor de ajuste", *(fixed(shear.scale, 3) for shear in shears)],
            [f"Cortante ajustado ({kn})", *(units.number(shear.modal_shear * shear.scale, KN, 1) for shear in shears)],
        ]
    head = ["Concepto", *(f"Dirección {'XY'[shear.direction]} {shear.curve}".strip() for shear in shears)]
    document.table(f"Cortante basal{dossier.of(structure)}.", head, "w" + "r" * len(shears), rows)


def _storeys(document: Document, dossier: Dossier, structure: Structure, *, explained: bool) -> None:
    units, kn = dossier.units, dossier.units.label(KN)
    if explained:
        document.say("dynamics.storeys")
    rows = [
        [
            storey.level,
            metres(storey.top - structure.base),
            fixed(storey.mass, 1),
            *(units.number(force, KN, 1) for force in (*storey.force, *storey.shear)),
        ]
        for storey in reversed(structure.storeys)
    ]
    head = ("Nivel", "Altura (m)", "Masa (t)", f"Fx en X ({kn})", f"Fx en Y ({kn})", f"V en X ({kn})", f"V en Y ({kn})")
    document.table(f"Fuerzas sísmicas por piso{dossier.of(structure)}.", head, "lrrrrrr", rows)
    if explained:
        document.say("dynamics.torsion")
    rows = [
        [
            dossier.building.level_near(diaphragm.elevation).name,
            fixed(diaphragm.mass, 1),
            "; ".join(fixed(M.of(value)) for value in diaphragm.centre),
            fixed(M2.of(diaphragm.polar_inertia), 0),
            "; ".join(fixed(M.of(value)) for value in diaphragm.eccentricity),
            "; ".join(terms.pair(diaphragm.ax)),
            units.number(max(diaphragm.force), KN, 1),
        ]
        for diaphragm in reversed(structure.diaphragms)
    ]
    head = (
        "Nivel",
        "Masa (t)",
        "Centro de masa (m)",
        "Inercia polar (t·m²)",
        "Excentricidad accidental (m)",
        "Ax",
        f"Fuerza mayor ({kn})",
    )
    document.table(
        f"Diafragmas{dossier.of(structure)}. Los pares son de X y Y. La fuerza, de A.3.6.8.2, no se divide por R.",
        head,
        "lrrrrrr",
        rows,
    )
