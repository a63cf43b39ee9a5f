"""The figures and the table of the section on concrete walls."""

from bimnsr.exporters.report.document import Document, Row
from bimnsr.exporters.report.dossier import Dossier
from bimnsr.exporters.report.figures.members import interaction_figure
from bimnsr.exporters.report.figures.walls import pier_figure
from bimnsr.exporters.report.numbers import NOTHING, fixed, ratio
from bimnsr.model.exhibits import EdgeTest

MOST_ROWS = 80
HEAD = ("Nivel", "Muro", "Extremo", "Método", "Valor", "Límite", "Razón", "c (mm)", "Longitud (mm)")


def figures(document: Document, dossier: Dossier) -> None:
    for member, diagram in dossier.exhibits.walls.items():
        caption = f"Sección de la que hace parte {dossier.described(member)}, con sus barras verticales y sus ejes."
        document.figure(pier_figure(dossier.design, member), f"{caption} Cotas en metros.")
        caption = (
            "Diagramas de interacción de diseño de esa sección. Mz flexiona el plano del eje y. "
            "Cada punto es el peor caso de una combinación. A la derecha, la verificación biaxial que rige."
        )
        document.figure(interaction_figure(diagram), caption)


def boundary_table(document: Document, dossier: Dossier) -> None:
    """Those that are confined, and then those that come nearest to it."""
    if not (tests := dossier.exhibits.edges):
        return
    shown = set(sorted(tests, key=lambda test: (not test.confined, -test.figure / test.limit))[:MOST_ROWS])
    document.heading("Elementos de borde", 3)
    document.say("walls.boundaries", count=len(tests), confined=sum(test.confined for test in tests))
    if len(shown) < len(tests):
        document.say("walls.cut", shown=len(shown))
    rows = [_row(dossier, test) for test in tests if test in shown]
    document.table("Necesidad de elementos especiales de borde y longitud que se confina.", HEAD, "llllrrrrr", rows)


def _row(dossier: Dossier, test: EdgeTest) -> Row:
    by_stress = test.method == "stress"
    values = [f"{fixed(v, 2)} MPa" if by_stress else f"{fixed(v, 0)} mm" for v in (test.figure, test.limit)]
    names = [dossier.elements[test.wall].level, test.wall, ("Inicial", "Final")[test.end]]
    sizes = [fixed(test.depth, 0), fixed(test.length, 0) if test.confined else NOTHING]
    return Row(
        [*names, "Esfuerzo" if by_stress else "Desplazamiento", *values, ratio(test.figure / test.limit), *sizes]
    )
