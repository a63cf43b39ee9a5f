"""The site's spectrum, the irregularities and R."""

from bimnsr.exporters.dxf.wording import listed
from bimnsr.exporters.report.chapters import terms
from bimnsr.exporters.report.document import Document, Row, worded
from bimnsr.exporters.report.dossier import Dossier, spanish
from bimnsr.exporters.report.figures.seismic import spectrum_figure
from bimnsr.exporters.report.formulas import add_formula
from bimnsr.exporters.report.numbers import NOTHING, fixed, percent, verdict
from bimnsr.model.analysis import Structure
from bimnsr.model.hazard import CodeSpectrum, Hazard
from bimnsr.model.seismic import Irregularity, Resistance
from bimnsr.model.units import SECOND
from bimnsr.nsr10.irregularities import MINIMA

NATIONAL = "A.2.6"
_LIMITS = ("system_allowed", "height", "system_storeys")
_DECISIONS = {
    "assumed": "Sí, por criterio del ingeniero",
    "dismissed": "No, por criterio del ingeniero",
    "exempt": "Exenta",
    "mixed": "Sí, por A.3.2.4.1",
}


def site(document: Document, dossier: Dossier) -> None:
    if not (hazard := dossier.design.analysis.hazard):
        return
    document.say("site.text", place=terms.place(hazard), zone=terms.ZONES[hazard.zone], group=hazard.use_group)
    document.table(
        "Parámetros del sitio.",
        ("Parámetro", "Referencia", "Valor"),
        "wlr",
        [
            row
            for row in (
                ("Aceleración horizontal pico efectiva, Aa", "Apéndice A-4", fixed(hazard.aa)),
                ("Velocidad horizontal pico efectiva, Av", "Apéndice A-4", fixed(hazard.av)),
                ("Perfil de suelo", "A.2.4", hazard.soil),
                ("Microzona", "A.2.9", hazard.microzone),
                ("Amplificación en períodos cortos, Fa", _source(hazard, "Tabla A.2.4-3"), fixed(hazard.fa)),
                ("Amplificación en períodos intermedios, Fv", _source(hazard, "Tabla A.2.4-4"), fixed(hazard.fv)),
                ("Coeficiente de importancia, I", "Tabla A.2.5-1", fixed(hazard.importance)),
            )
            if row[2]
        ],
    )
    curve = hazard.spectra[0]
    if isinstance(curve, CodeSpectrum) and curve.source == NATIONAL:
        _national(document, hazard, curve)
    else:
        _local(document, hazard)
    document.say("site.plateau")
    if hazard.threshold:
        document.say("site.threshold", ad=fixed(hazard.ad))
    document.figure(
        spectrum_figure(hazard, dossier.structures), "Espectro elástico de aceleraciones, sin dividir por R."
    )


def _source(hazard: Hazard, table: str) -> str:
    return table if hazard.spectra[0].source == NATIONAL else hazard.spectra[0].source


def _national(document: Document, hazard: Hazard, curve: CodeSpectrum) -> None:
    known = {"Aa": hazard.aa, "Av": hazard.av, "Fa": hazard.fa, "Fv": hazard.fv, "I": hazard.importance}
    add_formula(document, "A.2.6.1.1", "TC = 0.48·{Av}·{Fv} / ({Aa}·{Fa}) = {TC}", TC=(curve.tc, SECOND), **known)
    add_formula(document, "A.2.6.1.2", "TL = 2.4·{Fv} = {TL}", TL=(curve.tl, SECOND), **known)
    add_formula(document, "A.2.6.1.1", "T ≤ TC:   Sa = 2.5·{Aa}·{Fa}·{I} = {Sa}", Sa=curve.plateau, **known)
    add_formula(document, "A.2.6.1", "TC < T ≤ TL:   Sa = 1.2·{Av}·{Fv}·{I} / T", **known)
    add_formula(document, "A.2.6.1.2", "T > TL:   Sa = 1.2·{Av}·{Fv}·{TL}·{I} / T²", TL=curve.tl, **known)


def _local(document: Document, hazard: Hazard) -> None:
    document.say("site.local", source=listed(curve.source for curve in hazard.spectra))
    if len(hazard.spectra) > 1:
        document.say("site.several")
    rows = [
        [
            curve.name or "Diseño",
            fixed(curve.plateau, 3),
            fixed(curve.tc),
            *(
                (fixed(curve.tl), f"{curve.decay:.3f} / T")
                if isinstance(curve, CodeSpectrum)
                else (NOTHING, "Por puntos")
            ),
        ]
        for curve in hazard.spectra
    ]
    document.table(
        "Curvas de diseño.", ("Curva", "Sa de la meseta (g)", "TC (s)", "TL (s)", "Sa entre TC y TL"), "lrrrr", rows
    )


def configuration(document: Document, dossier: Dossier) -> None:
    document.heading("Irregularidades")
    document.say("configuration.text")
    head = ("Tipo", "Irregularidad", "Qué se mide", "Cifra", "Irregular si", "Nivel", "Presente", "φ")
    for structure in dossier.structures:
        rows = map(_irregularity, structure.irregularities)
        document.table(f"Irregularidades en planta y en altura{dossier.of(structure)}.", head, "lwwrrllr", rows)
    if walled := [structure for structure in dossier.structures if structure.walls]:
        document.heading("Clasificación del sistema")
        document.say("configuration.systems")
        for structure in walled:
            _shares(document, dossier, structure)
    document.heading("Coeficiente de capacidad de disipación de energía", key="r")
    document.say("configuration.redundancy")
    if walled:
        document.say("configuration.wall_redundancy")
    for structure in dossier.structures:
        _reduction(document, dossier, structure)


def _shares(document: Document, dossier: Dossier, structure: Structure) -> None:
    rows = [
        [storey.level, *(percent(part, 0) for share in storey.wall_share for part in (share, 1 - share))]
        for storey in reversed(structure.storeys)
    ]
    head = ("Nivel", "Muros en X", "Resto en X", "Muros en Y", "Resto en Y")
    document.table(f"Reparto del cortante de cada piso{dossier.of(structure)}.", head, "lrrrr", rows)
    if any(resistance.kind == "dual" for resistance in structure.resistance):
        document.say("configuration.dual")


def _irregularity(test: Irregularity) -> Row:
    limit = f"{'<' if test.code in MINIMA else '>'} {test.limit:g}"
    decision = _DECISIONS.get(test.decision, "Sí" if test.present else "No")
    name, measure = spanish(f"irregularity.{test.code}"), worded(f"measure.{test.code}")
    factor = fixed(test.factor if test.present else 1.0, 1)
    return Row(
        [test.code, name, measure, fixed(test.figure, 3), limit, test.level or NOTHING, decision, factor],
        strong=test.present,
    )


def _reduction(document: Document, dossier: Dossier, structure: Structure) -> None:
    def row(name: str, values: list[str]) -> list[str]:
        return [name, *values]

    both = structure.resistance
    limits = [check for name in _LIMITS for check in dossier.checks(f"seismic.{name}")]
    allowed = all(check.ok for check in limits if check.member == structure.id)
    shares = (
        row("Cortante basal que toman los muros", [percent(r.wall_share, 0) for r in both]),
        row("Carga de los entrepisos que soportan", [percent(r.gravity_share, 0) for r in both]),
    )
    rows = [
        row("Sistema", [f"{r.name('es')[0].upper()}{r.name('es')[1:]} ({r.row})" for r in both]),
        *(shares if structure.walls else ()),
        row("Capacidad de disipación de energía", [terms.GRADES[structure.dissipation]] * 2),
        row("Permitido en la zona y para la altura (A.3.2.3)", [verdict(allowed)] * 2),
        row("Coeficiente básico, R0", [fixed(r.r0) for r in both]),
        row("Sobrerresistencia, Ω0", [fixed(structure.overstrength)] * 2),
        row("Prueba de redundancia", [_redundancy(r) for r in both]),
        row("Ausencia de redundancia, φr", [fixed(r.redundancy.factor) for r in both]),
    ]
    if both:
        document.table(
            f"Sistema y redundancia{dossier.of(structure)}.", ("Concepto", "Dirección X", "Dirección Y"), "www", rows
        )
    for axis, r, resistance in zip("xy", structure.r, both, strict=False):
        factors = {"phi_a": resistance.phi_a, "phi_p": resistance.phi_p, "phi_r": resistance.redundancy.factor}
        step = f"R{axis} = {{phi_a}}·{{phi_p}}·{{phi_r}}·{{R0}} = {{R}}"
        add_formula(document, f"A.3.3.3{dossier.of(structure)}", step, R0=resistance.r0, R=r, **factors)


def _redundancy(resistance: Resistance) -> str:
    test = resistance.redundancy
    figures = f": pierde el {percent(test.strength_loss, 0)} de la resistencia; torsión de {test.torsion_ratio:.2f}"
    return spanish(f"redundancy.{test.test}") + figures * (test.test in ("beam_loss", "wall_loss"))
