"""The full tables: input, forces and checks. A long annex is cut into volumes, so that memory stays flat."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from bimnsr.exporters.report import wall_listings
from bimnsr.exporters.report.chapters.member_figures import COLUMN_STEEL_HEAD, column_steel
from bimnsr.exporters.report.document import Document, Row, worded
from bimnsr.exporters.report.dossier import Dossier, spanish
from bimnsr.exporters.report.numbers import brief, ratio
from bimnsr.exporters.report.phrasing import with_members
from bimnsr.model.checks import Check
from bimnsr.model.forces import MY, MZ, VY, VZ, Effects, P, T
from bimnsr.model.geometry import Array, Point
from bimnsr.model.members import Member, Modifiers
from bimnsr.model.sections import label
from bimnsr.model.units import DEGREE, KN, KN_M
from bimnsr.model.utilisation import is_strength

VOLUME_ROWS = 6000
LONGEST_TITLE = 46
_SIZES = np.array([KN.size] * 3 + [KN_M.size] * 3)
_SEVERITIES = {"error": "Error", "warning": "Advertencia", "info": "Nota"}


@dataclass(frozen=True, slots=True)
class Listing:
    title: str
    text: str
    head: Sequence[str]
    align: str
    rows: Sequence[Row]


def volumes(dossier: Dossier) -> Iterator[tuple[str, Document]]:
    """Each with the stem of its file."""
    given = [_members(dossier), _walls(dossier), _supports(dossier), _loads(dossier)]
    yield from _bound("A-datos", "Anexo A. Datos de entrada", given)
    found = [_reactions(dossier), _forces(dossier), _wall_forces(dossier)]
    yield from _bound("B-fuerzas", "Anexo B. Fuerzas internas y reacciones", found)
    steel = Listing(
        "Acero de las columnas",
        worded("members.steel"),
        COLUMN_STEEL_HEAD,
        "llllrrrr",
        column_steel(dossier, dossier.exhibits.columns),
    )
    *earlier, (name, last) = _bound("C-verificaciones", "Anexo C. Verificaciones", [steel, _checks(dossier)])
    last.heading("Hallazgos", 3)
    last.bullets(
        f"{_SEVERITIES[finding.severity]}. {with_members(finding.message.text('es'), finding)}"
        for finding in dossier.design.findings
    )
    yield from (*earlier, (name, last))


def _bound(stem: str, title: str, listings: Iterable[Listing]) -> list[tuple[str, Document]]:
    documents, room = [Document(title)], VOLUME_ROWS
    for listing in listings:
        rows = listing.rows
        while rows:
            if not room:
                documents.append(Document(title))
                room = VOLUME_ROWS
            part, rows = rows[:room], rows[room:]
            room -= len(part)
            documents[-1].heading(listing.title, 3)
            documents[-1].text(listing.text)
            documents[-1].listing(listing.head, listing.align, part)
    for number, document in enumerate(documents, 1):
        document.title += f" (tomo {number} de {len(documents)})" * (len(documents) > 1)
        document.blocks.insert(0, {"kind": "title"})
    return [(stem + f"-{number}" * (len(documents) > 1), document) for number, document in enumerate(documents, 1)]


def _place(point: Point) -> list[str]:
    return [f"{value / 1000:z.3f}" for value in point]


def _in_order(dossier: Dossier) -> list[Member]:
    return [dossier.building.member[name] for name in dossier.elements if name in dossier.building.member]


def _members(dossier: Dossier) -> Listing:
    def remarks(member: Member) -> str:
        ends = (("i", member.start_releases), ("j", member.end_releases))
        notes = [
            f"libre en {end}: {','.join('T' if r == 'torsion' else r.capitalize() for r in free)}"
            for end, free in ends
            if free
        ]
        factors = member.modifiers
        notes += [f"A,J,Iy,Iz × {factors.axial:g},{factors.torsion:g},{factors.iy:g},{factors.iz:g}"] * (
            factors != Modifiers()
        )
        return "; ".join(notes)

    rows = [
        Row(
            [
                m.id,
                dossier.elements[m.id].mark,
                *_place(m.start),
                *_place(m.end),
                label(m.section),
                f"{DEGREE.of(m.rotation):z.0f}",
                f"{m.concrete.fc:.1f}",
                remarks(m),
            ]
        )
        for m in _in_order(dossier)
    ]
    head = ("Elemento", "Tipo", "Xi", "Yi", "Zi", "Xj", "Yj", "Zj", "b×h (cm)", "Giro (°)", "f'c (MPa)", "")
    return Listing("Elementos", worded("annex.input"), head, "llrrrrrrrrrl", rows)


def _walls(dossier: Dossier) -> Listing:
    rows = wall_listings.input_rows(dossier)
    return Listing(
        "Muros estructurales", worded("model.wall_input"), wall_listings.INPUT_HEAD, "l" + "r" * 10 + "l", rows
    )


def _support_name(dossier: Dossier, node: Point) -> str:
    members = dossier.building.at_node.get(node, ())
    return next((m.id for m in members if m.kind == "column"), members[0].id if members else "")


def _supports(dossier: Dossier) -> Listing:
    def held(spring: float | None, size: float) -> str:
        return "fijo" if spring is None else brief(spring / size) if spring else "libre"

    sizes = (1.0,) * 3 + (KN_M.size,) * 3
    rows = [
        Row([_support_name(dossier, support.at), *_place(support.at), *map(held, support.springs, sizes)])
        for support in dossier.building.supports
    ]
    head = ("Bajo", "X", "Y", "Z", "Ux", "Uy", "Uz", "Giro X", "Giro Y", "Giro Z")
    return Listing("Apoyos", "Los resortes se dan en kN/m y en kN·m/rad.", head, "l" + "r" * 9, rows)


def _loads(dossier: Dossier) -> Listing:
    members, totals = dossier.building.members, dict[str, Array]()
    for loads in dossier.design.analysis.loads:
        total = totals.setdefault(loads.case, np.zeros(len(members)))
        for member, force in ((loads.lines.member, loads.lines.forces), (loads.points.member, loads.points.force)):
            total += np.bincount(member, force, len(members))[: len(members)]
    index = {member.id: number for number, member in enumerate(members)}
    rows = [
        Row([m.id, f"{m.length / 1000:.3f}", *(f"{KN.of(total[index[m.id]]):z.2f}" for total in totals.values())])
        for m in _in_order(dossier)
    ]
    head = ("Elemento", "Longitud (m)", *(f"{case:>9}" for case in totals))
    return Listing(
        "Cargas sobre los elementos", worded("annex.loads"), head, "l" + "r" * (1 + len(totals)), rows if totals else ()
    )


def _extremes(effects: Effects) -> Array:
    return np.where(effects.centre < 0, effects.low, effects.high) / _SIZES


def _by_case(dossier: Dossier, name: str, values: Array) -> list[Row]:
    """Cases that do nothing are left out."""
    loaded = [
        row
        for row in zip(dossier.design.analysis.forces.cases, values.tolist(), strict=True)
        if max(map(abs, row[1])) >= 0.05
    ]
    return [Row([name * (not index), case, *(f"{v:z.1f}" for v in row)]) for index, (case, row) in enumerate(loaded)]


def _reactions(dossier: Dossier) -> Listing:
    supports = dossier.design.analysis.forces.supports.items()
    rows = [
        row for node, effects in supports for row in _by_case(dossier, _support_name(dossier, node), _extremes(effects))
    ]
    for pier, effects in dossier.design.analysis.forces.wall_feet.items():
        rows += _by_case(dossier, pier, _extremes(effects))
    head = ("Bajo", "Caso", *(f"{name:>9}" for name in ("Fx", "Fy", "Fz", "Mx", "My", "Mz")))
    return Listing("Reacciones", worded("annex.reactions"), head, "llrrrrrr", rows)


def _forces(dossier: Dossier) -> Listing:
    shown = {"P i": (0, P), "Vy i": (0, VY), "Vz i": (0, VZ), "Vz j": (2, VZ), "T i": (0, T)}
    shown |= {"My i": (0, MY), "My c": (1, MY), "My j": (2, MY), "Mz i": (0, MZ), "Mz j": (2, MZ)}
    stations, components = map(list, zip(*shown.values(), strict=True))
    forces, rows = dossier.design.analysis.forces.members, []
    for member in (member for member in _in_order(dossier) if member.id in forces):
        effects = forces[member.id].at([0.0, member.length / 2, member.length])
        rows += _by_case(dossier, member.id, _extremes(effects)[:, stations, components])
    head = ("Elemento", "Caso", *(f"{name:>7}" for name in shown))
    return Listing("Fuerzas en los elementos", worded("annex.forces"), head, "ll" + "r" * len(shown), rows)


def _wall_forces(dossier: Dossier) -> Listing:
    rows, head = [], wall_listings.FORCES_HEAD
    for name, effects in wall_listings.sections(dossier):
        rows += _by_case(dossier, name, _extremes(effects)[:, wall_listings.STATIONS, wall_listings.COMPONENTS])
    return Listing("Fuerzas en los muros", worded("model.wall_forces"), head, "ll" + "r" * (len(head) - 2), rows)


def _checks(dossier: Dossier) -> Listing:
    elements, kept = dossier.elements, dict[tuple[str, str, str], Check]()
    for check in dossier.design.checks:
        once = check.ok and not is_strength(check) and check.member in elements
        key = (elements[check.member].mark if once else check.member, check.id, "" if once else check.combination)
        if key not in kept or check.ratio > kept[key].ratio:
            kept[key] = check
    analysis = dossier.design.analysis
    equations = {combination.name: combination.clause for combination in (*analysis.strength, *analysis.service)}
    order = {name: index for index, name in enumerate(elements)}
    titles = {name: _shortened(spanish(name)) for name in {check.id for check in kept.values()}}
    rows = [
        Row(
            [
                c.member,
                titles[c.id],
                c.clause,
                equations.get(c.combination, c.combination.partition(" ")[0]),
                brief(c.unit.of(c.demand)),
                brief(c.unit.of(c.capacity)),
                c.unit.label,
                ratio(c.ratio),
                "" if c.ok else "FALLA",
            ],
            bad=not c.ok,
        )
        for c in sorted(kept.values(), key=lambda check: order.get(check.member, -1))
    ]
    head = ("Elemento", "Verificación", "Numeral", "Caso", "Solicitación", "Capacidad", "Unidad", "Índice", "")
    return Listing("Verificaciones", worded("annex.checks"), head, "llllrrlrl", rows)


def _shortened(title: str) -> str:
    return title if len(title) <= LONGEST_TITLE else f"{title[: LONGEST_TITLE - 1]}…"
