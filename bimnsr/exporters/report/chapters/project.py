"""The project, its materials and its soil."""

from bimnsr.exporters.dxf.wording import level_names, listed, system_name
from bimnsr.exporters.elements import KINDS
from bimnsr.exporters.report.chapters import terms
from bimnsr.exporters.report.document import Document, Fact, worded
from bimnsr.exporters.report.dossier import Dossier, spanish
from bimnsr.exporters.report.figures.building import perspective
from bimnsr.exporters.report.numbers import brief, fixed, metres
from bimnsr.model.bodies import components
from bimnsr.model.building import Building
from bimnsr.model.materials import Concrete
from bimnsr.model.units import DEGREE, KN, KN_PER_M3, KPA, M2, MM, MPA, NONE, M
from bimnsr.nsr10 import cover

INDEPENDENT_REVIEW_AREA = 2000.0  # m², Apéndice A-6


def description(document: Document, dossier: Dossier) -> None:
    building, structures, area = dossier.building, dossier.structures, dossier.bill.floor_area
    document.heading("Alcance")
    document.say("project.scope", title=dossier.title, mks=worded("project.mks") if dossier.units.mks else "")
    document.heading("Descripción", key="system")
    storeys = max((len(structure.storeys) for structure in structures), default=0)
    systems = listed(spanish(f"use.{slab.system}").lower() for slab in building.slabs if slab.system != "on_grade")
    document.say(
        "project.description",
        use=spanish(f"use.{dossier.settings.loads.occupancy}").lower(),
        storeys="un nivel" if storeys == 1 else f"{storeys} niveles",
        height=metres(max((structure.height for structure in structures), default=0.0)),
        area=fixed(area, 0),
        parts=listed(f"{count} {name}" for name, count in _parts(building).items() if count),
        floors=worded("project.floors", systems=systems) if systems else "",
    )
    if len(structures) > 1:
        document.say("project.blocks", count=len(structures), names=listed(structure.id for structure in structures))
    alike: dict[tuple[str, str], list[str]] = {}
    for structure in structures:
        alike.setdefault((system_name(structure), structure.dissipation), []).append(structure.id)
    for (system, grade), ids in alike.items():
        of = f" de {listed(ids)}" if len(alike) > 1 else ""
        document.say("project.system", of=of, system=system, grade=terms.GRADES[grade], carriers=_carriers(building))
    if area >= INDEPENDENT_REVIEW_AREA:
        document.say("project.review", area=fixed(area, 0))
    document.figure(perspective(building, (140.0, 95.0)), "La estructura y su cimentación, sin las losas.")
    document.table(
        "Niveles.",
        ("Nivel", "Cota (m)", "Columnas que llegan", "Vigas", "Área de losa (m²)"),
        "lrrrr",
        _levels(dossier),
    )


def _parts(building: Building) -> dict[str, int]:
    walls = [wall.material for wall in building.walls if wall.structural]
    return {
        "tramos de columna": len(building.columns),
        "tramos de viga": len(building.beams),
        "tramos de muro de concreto": walls.count("concrete"),
        "tramos de muro de mampostería reforzada": walls.count("masonry"),
    }


def _carriers(building: Building) -> str:
    present = {
        "las vigas": any(beam.kind == "beam" for beam in building.beams),
        "las columnas": bool(building.columns),
        "los muros estructurales": any(wall.structural for wall in building.walls),
    }
    return listed(name for name, is_there in present.items() if is_there)


def _levels(dossier: Dossier) -> list[list[str]]:
    building, rows = dossier.building, []
    for level in reversed(building.levels):
        kinds = [member.kind == "column" for member in building.members if member.level == level.name]
        slabs = (slab for slab in building.slabs if slab.level == level.name and slab.system != "on_grade")
        area = fixed(M2.of(sum(slab.outline.polygon.area for slab in slabs)), 1)
        rows.append([level.name, metres(level.elevation), str(kinds.count(True)), str(kinds.count(False)), area])
    return rows


def materials(document: Document, dossier: Dossier) -> None:
    units, settings, building = dossier.units, dossier.settings, dossier.building
    document.say("materials.text")
    piles = [pile for footing in building.footings for pile in footing.piles]
    slabs = [slab for slab in building.slabs if slab.system not in ("light_roof", "on_grade")]
    concretes = {member.id: member.concrete for member in building.members}
    concretes |= {
        each.id: each.concrete for group in (building.footings, piles, slabs, building.joists) for each in group
    }
    concretes |= {stair.id: stair.concrete for stair in building.stairs if stair.concrete}
    concretes |= {part.id: part.concrete for part in components(building) if part.concrete}
    levels: dict[tuple[str, Concrete], list[str]] = {}
    for element in dossier.elements.values():
        if element.id in concretes:
            levels.setdefault((element.kind, concretes[element.id]), []).append(element.level)
    rows = [
        [
            KINDS[kind],
            level_names(building, names) or names[0],
            units.number(mix.fc, MPA, 1),
            units.number(mix.ec, MPA, 0),
        ]
        for (kind, mix), names in levels.items()
    ]
    document.table(
        "Concreto.", ("Elementos", "Niveles", f"f'c ({units.label(MPA)})", f"Ec ({units.label(MPA)})"), "wwrr", rows
    )
    yields = sorted({bar.fy for bar in dossier.design.bars}) or [settings.materials.fy]
    exposed = settings.detailing.exposure == "exposed"
    document.facts(
        "Refuerzo y recubrimientos libres (C.7.7.1).",
        [
            ("Resistencia a la fluencia, fy", listed(units.quantity(fy, MPA) for fy in yields)),
            ("Barras empleadas", listed(f"{size.name} ({size.area:g} mm²)" for size in dossier.bill.sizes)),
            (
                "Malla electrosoldada",
                listed(f"{m.size.name}, fy = {units.quantity(m.fy, MPA)}" for m in building.meshes),
            ),
            ("Tamaño máximo del agregado", units.quantity(settings.materials.aggregate, MM)),
            ("Exposición del pórtico", "A la intemperie" if exposed else "Interior"),
            ("Recubrimiento de vigas y columnas, al estribo", units.quantity(settings.detailing.cover, MM)),
            ("Recubrimiento de vigas de cimentación", units.quantity(settings.detailing.tie_beam_cover, MM)),
            ("Recubrimiento del concreto vaciado contra el suelo", units.quantity(cover.CAST_AGAINST_EARTH, MM)),
        ],
    )


def soil(document: Document, dossier: Dossier) -> None:
    units, soil = dossier.units, dossier.settings.soil
    document.say("soil.text")
    facts: list[Fact] = [
        (f"Presión admisible{f' a {metres(depth)} m' if depth else ''}", units.quantity(pressure, KPA, 0))
        for depth, pressure in soil.bearing
    ]
    for key, name, unit in (
        ("depth", "Profundidad de desplante de los cimientos nuevos", M),
        ("weight", "Peso unitario del suelo y del lleno", KN_PER_M3),
        ("base_friction", "Coeficiente de fricción en la base", NONE),
        ("seismic_increase", "Factor sobre la presión admisible con sismo", NONE),
        ("subgrade", "Módulo de reacción", KN_PER_M3),
        ("cohesion", "Cohesión", KPA),
        ("friction_angle", "Ángulo de fricción", DEGREE),
        ("modulus", "Módulo de elasticidad", MPA),
    ):
        if (value := getattr(soil, key)) is not None:
            facts.append((name, units.quantity(value, unit) + ("" if key in soil.model_fields_set else " (supuesto)")))
    document.facts("Parámetros geotécnicos.", [*facts, *_piles(dossier)])
    layers = [
        [
            str(number),
            metres(layer.thickness),
            *(
                brief(value / size) if value else "—"
                for value, size in ((layer.vs, M.size), (layer.n, 1.0), (layer.su, KPA.size))
            ),
        ]
        for number, layer in enumerate(dossier.settings.site.layers, 1)
    ]
    head = ("Estrato", "Espesor (m)", "vs (m/s)", "N (golpes/pie)", "su (kPa)")
    document.table("Estratos con que se clasifica el perfil (A.2.4).", head, "lrrrr", layers)


def _piles(dossier: Dossier) -> list[Fact]:
    units, piles = dossier.units, dossier.settings.foundations.piles
    if not piles or not any(footing.piles for footing in dossier.building.footings):
        return []
    return [
        ("Diámetro y longitud de los pilotes", f"{metres(piles.diameter)} m y {metres(piles.length)} m"),
        ("Compresión admisible por pilote", units.quantity(piles.capacity, KN)),
        ("Tracción admisible por pilote", units.quantity(piles.uplift, KN)),
        ("Fuerza lateral admisible por pilote", units.quantity(piles.lateral, KN) if piles.lateral else "No indicada"),
        ("Módulo de reacción horizontal", units.quantity(piles.subgrade, KN_PER_M3)),
    ]
