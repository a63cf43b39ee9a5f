"""Tables of the materials, covers, loads, seismic parameters and soil with which the design was made."""

from collections import Counter
from collections.abc import Iterable, Sequence

from bimnsr.catalogue import Message
from bimnsr.exporters.drawing.numbers import metres
from bimnsr.exporters.drawing.shapes import NORMAL
from bimnsr.exporters.drawing.tables import Column, Row, Table
from bimnsr.exporters.dxf.job import Job
from bimnsr.exporters.dxf.wording import level_names, listed, system_name
from bimnsr.model.analysis import Structure
from bimnsr.model.loads import LineLoad, PatchLoad, PointLoad
from bimnsr.model.materials import BarSize
from bimnsr.model.quantities import concrete_volumes
from bimnsr.model.units import KILOGRAM_FORCE, KN, KN_PER_M, KPA, M3
from bimnsr.nsr10 import cover

WIDTH = 165.0
MOST_PLACED = 10
_GRADES = {"DMI": "mínima (DMI)", "DMO": "moderada (DMO)", "DES": "especial (DES)"}
_ZONES = {"low": "baja", "intermediate": "intermedia", "high": "alta"}
_MEMBERS = {"column": "Columnas", "beam": "Vigas", "tie_beam": "Vigas de cimentación"}

Fact = tuple[str, str]


def tables(job: Job) -> list[Table]:
    structures = job.design.analysis.structures
    return [
        _facts("MATERIALES", _materials(job)),
        _facts("RECUBRIMIENTOS LIBRES", _covers(job)),
        _loads(job),
        _facts("PARÁMETROS SÍSMICOS", [*_site(job), *_structures(structures)]),
        _facts("SUELO", _soil(job)),
    ]


def concretes(job: Job) -> dict[str, list[float]]:
    """The strengths that each kind of element uses."""
    building, found = job.building, dict[str, set[float]]()
    used = [("Zapatas", footing.concrete) for footing in building.footings]
    used += [("Pilotes", pile.concrete) for footing in building.footings for pile in footing.piles]
    used += [(_MEMBERS[member.kind], member.concrete) for member in building.members]
    used += [("Losas", slab.concrete) for slab in building.slabs if slab.system != "light_roof"]
    used += [("Muros", wall.concrete) for wall in building.walls if wall.structural and wall.concrete]
    used += [("Muros de contención", wall.concrete) for wall in building.retaining_walls]
    used += [("Tanques", tank.concrete) for tank in building.tanks]
    for name, concrete in used:
        found.setdefault(name, set()).add(concrete.fc)
    return {name: sorted(strengths) for name, strengths in found.items()}


def _facts(title: str, facts: Iterable[Fact]) -> Table:
    columns = (Column("Concepto", 75.0, 0.0), Column("Valor", WIDTH - 75.0, 0.0))
    return Table(title, columns, [Row(fact) for fact in facts], NORMAL)


def _stress(values: Sequence[float]) -> str:
    return f"{listed(f'{round(value, 1):g}' for value in values)} MPa"


def _materials(job: Job) -> list[Fact]:
    facts = [
        (f"Concreto de {name.lower()}", f"f'c = {_stress(fcs)}" + (", según despiece" if len(fcs) > 1 else ""))
        for name, fcs in concretes(job).items()
    ]
    if any(wall.structural and wall.material == "masonry" for wall in job.building.walls):
        facts.append(("Mampostería estructural", f"f'm = {_stress([job.settings.masonry.fm])}"))
    yields = sorted({bar.fy for bar in job.design.bars}) or [job.settings.materials.fy]
    return [
        *facts,
        ("Tamaño máximo del agregado", f"{job.settings.materials.aggregate:g} mm"),
        ("Acero de refuerzo corrugado, NTC 2289", f"fy = {_stress(yields)}"),
    ]


def _covers(job: Job) -> list[Fact]:
    detailing = job.settings.detailing
    return [
        ("Vigas y columnas, al estribo", f"{detailing.cover:g} mm"),
        ("Vigas de cimentación, al estribo", f"{detailing.tie_beam_cover:g} mm"),
        ("Losas, viguetas y malla", f"{cover.slab_interior(0.0):g} mm"),
        ("Zapatas y pilotes, contra el suelo", f"{cover.CAST_AGAINST_EARTH:g} mm"),
    ]


def _loads(job: Job) -> Table:
    levels: dict[tuple[str, str, str], list[str]] = {}
    for item in job.design.analysis.take_off:
        if item.pressure:
            name = Message(f"take_off.{item.source}").text("es")
            use = f": {Message(f'use.{item.use}').text('es').lower()}" if item.use else ""
            levels.setdefault((item.case, name + use, f"{KPA.of(item.pressure):.2f} kN/m²"), []).append(item.level)
    rows = [Row([case, name, level_names(job.building, names), load]) for (case, name, load), names in levels.items()]
    rows += _placed_loads(job)
    columns = (
        Column("Caso", 13.0),
        Column("Carga", 80.0, 0.0),
        Column("Niveles", WIDTH - 121.0, 0.0),
        Column("Valor", 28.0, 1.0),
    )
    return Table("CARGAS DE DISEÑO", columns, sorted(rows, key=lambda row: str(row.cells[0]) or "~"), NORMAL)


def _placed_loads(job: Job) -> list[Row]:
    """Those that have a name, the equal ones together."""
    alike: dict[tuple[str, str], list[tuple[str, str]]] = {}
    for load in (load for load in job.building.loads if load.name):
        match load:
            case PatchLoad():
                value, elevation = f"{KPA.of(load.pressure):.2f} kN/m²", load.elevation
            case LineLoad():
                value, elevation = f"{KN_PER_M.of(load.intensity):.2f} kN/m", load.start[2]
            case PointLoad():
                value, elevation = f"{KN.of(load.force):.1f} kN", load.at[2]
        alike.setdefault((load.case, value), []).append((load.name, job.building.level_near(elevation).name))
    rows = [
        Row([case, listed((name for name, _ in where), 2), level_names(job.building, (at for _, at in where)), value])
        for (case, value), where in alike.items()
    ]
    more = Row(["", f"Otras {len(rows) - MOST_PLACED} cargas localizadas: ver memoria", "", ""])
    return rows if len(rows) <= MOST_PLACED else [*rows[:MOST_PLACED], more]


def quantities(job: Job) -> Table:
    masses: Counter[BarSize] = Counter()
    for bar in job.design.bars:
        masses[bar.size] += round(1000 * bar.mass_kg)
    steel = [
        (f"Acero {size.name}", f"{masses[size] / 1000:.0f} kg") for size in sorted(masses, key=lambda s: s.diameter)
    ]
    meshes: Counter[str] = Counter()
    for mesh in job.building.meshes:
        meshes[mesh.size.name] += round(1000 * mesh.mass_kg)
    steel += [(f"Malla {name}, con traslapos", f"{meshes[name] / 1000:.0f} kg") for name in sorted(meshes)]
    concrete = M3.of(sum(concrete_volumes(job.building).values()))
    totals = [
        ("Acero, total", f"{(masses.total() + meshes.total()) / 1000:.0f} kg"),
        ("Concreto", f"{concrete:.1f} m³"),
    ]
    return _facts("CANTIDADES DE LO DISEÑADO, SIN DESPERDICIO", [*steel, *totals])


def _site(job: Job) -> list[Fact]:
    if not (hazard := job.design.analysis.hazard):
        return []
    facts = [
        ("Municipio", f"{hazard.municipality} ({hazard.department})" if hazard.municipality else ""),
        ("Zona de amenaza sísmica", _ZONES[hazard.zone]),
        ("Aa y Av", f"{hazard.aa:.2f} y {hazard.av:.2f}"),
        ("Perfil de suelo", hazard.soil),
        ("Microzona", hazard.microzone),
        ("Fa y Fv", f"{hazard.fa:.2f} y {hazard.fv:.2f}" if hazard.fa else ""),
        ("Grupo de uso", f"{hazard.use_group}, con I = {hazard.importance:.2f}"),
    ]
    return [fact for fact in facts if fact[1]]


def _structures(structures: Sequence[Structure]) -> list[Fact]:
    """What the blocks share is said once."""
    by_name: dict[str, dict[str, list[str]]] = {}
    for structure in structures:
        present = [irregularity.code for irregularity in structure.irregularities if irregularity.present]
        shares = " y ".join(f"{100 * resistance.wall_share:.0f} %" for resistance in structure.resistance)
        for name, value in (
            ("Sistema de resistencia sísmica", system_name(structure)),
            *([("Cortante basal en los muros, X y Y", shares)] if structure.walls else []),
            ("Capacidad de disipación de energía", _GRADES[structure.dissipation]),
            ("Irregularidades", listed(present) or "ninguna"),
            ("R en X y en Y", f"{structure.r[0]:.2f} y {structure.r[1]:.2f}"),
            ("Deriva máxima", f"{100 * structure.max_drift_ratio:.2f} %"),
        ):
            by_name.setdefault(name, {}).setdefault(value, []).append(structure.id)
    return [
        (name, "; ".join(value if len(values) == 1 else f"{listed(ids)}: {value}" for value, ids in values.items()))
        for name, values in by_name.items()
    ]


def _soil(job: Job) -> list[Fact]:
    soil = job.settings.soil
    pressure, piles = KPA.of(soil.allowable()), job.settings.foundations.piles
    piled = any(footing.piles for footing in job.building.footings)
    return [
        *([("Carga admisible por pilote", f"{KN.of(piles.capacity):.0f} kN")] if piles and piled else []),
        ("Capacidad portante admisible", f"{pressure:.0f} kPa ({pressure / KILOGRAM_FORCE:.1f} tf/m²)"),
        ("Profundidad de desplante", f"{metres(soil.depth)} m, salvo otro nivel en el cuadro de zapatas"),
    ]
