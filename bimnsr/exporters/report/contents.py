"""The report, chapter by chapter, in the order in which it is reviewed."""

from bimnsr.exporters.report.chapters import (
    drift,
    dynamics,
    front,
    hazard,
    loads,
    members,
    project,
    quantities,
    remarks,
)
from bimnsr.exporters.report.chapters.member_figures import Writer
from bimnsr.exporters.report.document import Document
from bimnsr.exporters.report.dossier import Dossier

# By the key that `[[report.paragraphs]]` and the review table know them by.
CHAPTERS: tuple[tuple[str, str, Writer], ...] = (
    ("project", "Proyecto y sistema estructural", project.description),
    ("materials", "Materiales", project.materials),
    ("soil", "Suelo", project.soil),
    ("loads", "Avalúo de cargas", loads.take_off),
    ("seismic", "Parámetros sísmicos", hazard.site),
    ("irregularities", "Irregularidades y coeficiente R", hazard.configuration),
    ("model", "Modelo de análisis", dynamics.model),
    ("analysis", "Análisis sísmico", dynamics.analysis),
    ("drift", "Derivas", drift.drifts),
    ("combinations", "Combinaciones de carga", loads.combinations),
    ("members", "Diseño de los elementos", members.superstructure),
    ("foundations", "Cimentación", members.foundations),
    ("quantities", "Cantidades", quantities.quantities),
    ("remarks", "Resultado y observaciones", remarks.remarks),
    ("review", "Guía para la revisión", remarks.review),
)


def memoria(dossier: Dossier) -> Document:
    document = Document("Memoria de cálculo estructural")
    front.first_page(document, dossier)
    for key, title, write in CHAPTERS:
        document.chapter(title, key)
        write(document, dossier)
        for paragraph in dossier.settings.report.paragraphs:
            if paragraph.chapter == key:
                document.heading(paragraph.title or "Nota del ingeniero")
                for text in filter(str.strip, paragraph.text.split("\n\n")):
                    document.text(text)
    return document
