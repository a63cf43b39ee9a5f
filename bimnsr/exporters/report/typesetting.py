"""A document as PDF. Its blocks reach the fixed template as JSON, so no text is ever read as markup."""

import json
from pathlib import Path

import typst

from bimnsr.exporters.drawing import fonts
from bimnsr.exporters.report.document import Document
from bimnsr.exporters.report.dossier import Dossier
from bimnsr.version import VERSION

TEMPLATE = Path(__file__).with_name("template.typ")
HEADER_WIDTH, HEADER_HEIGHT = 80.0, 2.0


def typeset(document: Document, dossier: Dossier, path: Path) -> None:
    data = {
        "title": document.title,
        "project": fonts.shortened(fonts.printable(dossier.title), HEADER_WIDTH, HEADER_HEIGHT),
        "program": f"bimnsr {VERSION}",
        "passes": dossier.design.passes,
        "blocks": document.blocks,
    }
    pdf = typst.compile(
        TEMPLATE,
        font_paths=[fonts.FOLDER],
        ignore_system_fonts=True,
        sys_inputs={"data": json.dumps(data)},
        pdf_tags=False,
    )
    path.write_bytes(pdf)
