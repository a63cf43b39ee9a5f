"""The first sheet: what A.1.5.2.1 asks of the drawings, how to read them, and their index."""

from collections.abc import Sequence

from bimnsr.catalogue import Message
from bimnsr.exporters.drawing import layers
from bimnsr.exporters.drawing.figures import Figure, batches, beside, stacked
from bimnsr.exporters.drawing.tables import Column, Row, Table, notes
from bimnsr.exporters.dxf.details import design_data, standard_details
from bimnsr.exporters.dxf.details.design_data import WIDTH
from bimnsr.exporters.dxf.details.overview import overview
from bimnsr.exporters.dxf.job import Detail, Job
from bimnsr.exporters.dxf.wording import listed
from bimnsr.model.findings import Finding

SUBJECT = "Notas generales"
GAP = 8.0
COLUMN_GAP = 14.0
MOST_NAMED = 10
MOST_ERRORS = 5

# Findings on which the design rests, as the builder must read them.
CONDITIONS = {
    "column.captive": "Los muros de altura parcial deben quedar dilatados de estas columnas (A.9.5.2.3)",
    "beam.tie_cover": "Las vigas de cimentación se funden con formaleta y sobre solado, nunca contra el terreno",
    "bars.formed_face": "El costado de la zapata a ras con la columna se funde con formaleta, nunca contra el terreno",
    "stair.touches_columns": "Las escaleras deben quedar dilatadas de las columnas entre pisos",
    "stair.brace": "No se verificó el efecto de arriostramiento entre pisos (A.8.1.3(b)) de estas escaleras o rampas",
}

READING = (
    "Cotas y niveles en metros; secciones de vigas y columnas en centímetros. Las cotas prevalecen sobre el dibujo.",
    "3#5 L=6.00 (B12) son tres barras n.º 5 de 6.00 m, de la marca B12. La longitud es la suma de las medidas "
    "exteriores, con los ganchos. Las marcas son las mismas en todas las planchas: B, barra; E, estribo; G, gancho "
    "suplementario.",
    "9 E#3 c/0.10 (E1 + 2 G1) son nueve juegos cada 0.10 m, cada uno de un estribo E1 y dos ganchos G1. La separación "
    "es la máxima de su zona, que cierra con un espacio menor. La cota de la zona se mide desde la cara del apoyo.",
    "T=1.20 es un traslapo; donde varios coinciden se acota el menor. Los traslapos y los cortes de barras se miden "
    "desde la cara del apoyo. Los ganchos vecinos se escalonan en el nudo y llegan lo más adentro posible.",
    "Los elementos iguales se dibujan una vez, con los ejes del primero. Los rótulos dan las barras de un elemento, y "
    "el cuadro de hierros las de todos, en la plancha donde empieza su despiece.",
)
BUILDING = (
    "Los traslapos van solo donde se dibujan y con la longitud acotada. No se sueldan barras ni se doblan en caliente.",
    "Antes de vaciar la cimentación, el ingeniero geotecnista debe aprobar el suelo y el nivel de desplante. Las "
    "zapatas y vigas de cimentación se apoyan en 0.05 m de concreto de limpieza.",
    "El concreto se mantiene húmedo y a más de 10 °C por lo menos durante siete días (C.5.11.1), y se ensaya "
    "según C.5.6.",
    "No se han previsto contraflechas, preesfuerzo ni juntas de contracción. Las juntas de construcción de vigas y "
    "losas van en el tercio central de la luz (C.6.4.4).",
    "No se pasan tuberías por vigas, columnas o nudos, ni se cambia nada de estos planos, sin la aprobación escrita "
    "del diseñador estructural.",
    "Los ejes, niveles y vacíos se confrontan con los planos arquitectónicos antes de cortar el acero.",
)


def general_notes(job: Job, index: Sequence[tuple[str, str]], findings: Sequence[Finding]) -> list[Detail]:
    """`findings` are those of the sheets themselves."""
    height = job.room[1]
    left_out = [f for f in (*job.design.findings, *findings) if f.id.startswith(("not_designed.", "sheets.undrawn"))]
    errors = [finding.message.text("es") for finding in job.design.findings if finding.severity == "error"]
    if len(errors) > MOST_ERRORS:
        errors[MOST_ERRORS:] = [f"Hay {len(errors) - MOST_ERRORS} errores más en results.json."]
    sheets = Table(
        "ÍNDICE DE PLANCHAS",
        (Column("Plancha", 22.0), Column("Contiene", WIDTH - 22.0, 0.0)),
        [Row(row) for row in index],
    )

    def tables(*tables: Table) -> list[Figure]:
        return [part.figure() for table in tables if table.rows for part in table.split(height)]

    blocks = [
        *tables(_failures(job)),
        *notes("ERRORES SIN RESOLVER", errors, WIDTH, height, layers.WARNING),
        *tables(*design_data.tables(job)),
        *notes("CONDICIONES DEL DISEÑO", _conditions(job), WIDTH, height),
        *notes("LECTURA DE LOS PLANOS", READING, WIDTH, height),
        *notes("CONSTRUCCIÓN", BUILDING, WIDTH, height),
        *notes("NOTAS DEL PROYECTO", job.settings.drawings.notes, WIDTH, height),
        *notes("FUERA DEL ALCANCE DE ESTOS PLANOS", [f.message.text("es") for f in left_out], WIDTH, height),
        standard_details.hooks(),
        *tables(*standard_details.tables(job), design_data.quantities(job), sheets),
    ]
    columns = [stacked(column, GAP) for column in _balanced(blocks, job)]
    pages = [beside(page, COLUMN_GAP, 1.0) for page in batches(columns, job.room[0], COLUMN_GAP)]
    spare = (job.room[0], job.room[1] - pages[-1].height - 2 * GAP)
    if picture := overview(job, spare):
        pages[-1] = stacked([picture, pages[-1]], GAP, 0.5)
    return [Detail(SUBJECT, "", page) for page in pages]


def _balanced(blocks: Sequence[Figure], job: Job) -> list[list[Figure]]:
    """Columns as short as they can be without taking another sheet."""
    across = max(int((job.room[0] + COLUMN_GAP) // (WIDTH + 1 + COLUMN_GAP)), 1)
    columns = batches(blocks, job.room[1], GAP, upright=True)
    most = -(-len(columns) // across) * across
    shorter = (batches(blocks, job.room[1] * share / 20, GAP, upright=True) for share in range(6, 20))
    return next((tried for tried in shorter if len(tried) <= most), columns)


def _conditions(job: Job) -> list[str]:
    conditions = []
    for finding in (finding for finding in job.design.findings if finding.id in CONDITIONS):
        most = MOST_NAMED if finding.severity == "info" else None
        members = listed((f"{member} ({job.mark(member)})" for member in finding.members), most)
        conditions.append(": ".join(filter(None, [CONDITIONS[finding.id], members])) + ".")
    return conditions


def _failures(job: Job) -> Table:
    failing: dict[tuple[str, str], list[str]] = {}
    for check in job.design.checks:
        if not check.ok:
            failing.setdefault((check.clause, check.id), []).append(job.mark(check.member))
    rows = [
        Row([clause, Message(name).text("es"), listed(marks, MOST_NAMED)])
        for (clause, name), marks in sorted(failing.items())
    ]
    columns = (Column("NSR-10", 26.0), Column("Verificación", 70.0, 0.0), Column("Elementos", WIDTH - 96.0, 0.0))
    return Table("VERIFICACIONES QUE NO CUMPLEN", columns, rows)
