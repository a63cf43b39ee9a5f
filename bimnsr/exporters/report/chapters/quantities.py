"""Steel, concrete, formwork and excavation."""

from collections.abc import Sequence

from bimnsr.exporters.elements import KINDS
from bimnsr.exporters.report.document import Document, Row
from bimnsr.exporters.report.dossier import Dossier
from bimnsr.exporters.report.numbers import NOTHING, fixed, percent
from bimnsr.exporters.schedule.bill import Work, summed
from bimnsr.exporters.schedule.cutting import cutting_plans, waste


def quantities(document: Document, dossier: Dossier) -> None:
    bill = dossier.bill
    document.say("quantities.text")
    by_kind = [(KINDS[kind], summed([work for work in bill.works if work.kind == kind])) for kind in bill.kinds]
    by_level = [(level, summed([work for work in bill.works if work.level == level])) for level in bill.levels]
    _works(document, "Cantidades por clase de elemento.", "Elementos", by_kind, bill.total)
    _works(document, "Cantidades por nivel.", "Nivel", by_level[::-1], bill.total)

    rows = []
    for size in bill.sizes:
        entries = [entry for entry in bill.entries if entry.bar.size == size]
        metres, kg = sum(entry.metres for entry in entries), sum(entry.kg for entry in entries)
        rows.append(
            Row(
                [size.name, str(sum(e.count for e in entries)), fixed(metres, 1), fixed(size.kg_per_m, 3), fixed(kg, 1)]
            )
        )
    for mesh in dict.fromkeys(size for _, size in bill.meshes):
        area = sum(area for (_, size), area in bill.meshes.items() if size == mesh)
        rows.append(Row([f"Malla {mesh.name}, {fixed(area, 1)} m²", *[NOTHING] * 3, fixed(area * mesh.kg_per_m2, 1)]))
    rows.append(Row(["Total del acero", "", "", "", fixed(bill.total.reinforcement, 1)], strong=True))
    document.table("Acero por diámetro.", ("Barra", "Piezas", "Longitud (m)", "kg/m", "Peso (kg)"), "lrrrr", rows)

    planned, least = waste(cutting_plans(dossier.design.bars, dossier.settings.detailing.stock_lengths))
    area = bill.floor_area
    document.facts(
        "Índices.",
        [
            ("Área de entrepisos y cubiertas", f"{fixed(area, 1)} m²"),
            ("Acero por área", f"{fixed(bill.total.reinforcement / area, 1)} kg/m²" if area else ""),
            ("Concreto por área", f"{fixed(bill.total.concrete / area, 3)} m³/m²" if area else ""),
            ("Mortero de relleno", f"{fixed(bill.total.grout, 1)} m³" if bill.total.grout else ""),
            ("Desperdicio del plan de corte", f"{percent(planned)} (el mínimo posible es {percent(least)})"),
        ],
    )


def _works(document: Document, caption: str, title: str, works: Sequence[tuple[str, Work]], total: Work) -> None:
    def cells(name: str, work: Work) -> list[str]:
        amounts = [
            fixed(value, 1) if value else NOTHING
            for value in (work.concrete, work.formwork, work.excavation, work.reinforcement)
        ]
        share = fixed(100 * work.reinforcement / total.reinforcement, 0) if total.reinforcement else NOTHING
        return [
            name,
            *amounts,
            share,
            fixed(work.reinforcement / work.concrete, 0) if work.concrete and work.reinforcement else NOTHING,
        ]

    head = (title, "Concreto (m³)", "Formaleta (m²)", "Excavación (m³)", "Acero (kg)", "Acero (%)", "Acero (kg/m³)")
    rows = [*(Row(cells(name, work)) for name, work in works), Row(cells("Total", total), strong=True)]
    document.table(caption, head, "lrrrrrr", rows)
