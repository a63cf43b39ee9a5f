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
LARGE_DOCUMENT = 300_000  # characters of JSON
CACHE_AGE = 10


def typeset(document: Document, dossier: Dossier, path: Path) -> None:
    data = {
        "title": document.title,
        "project": fonts.shortened(fonts.printable(dossier.title), HEADER_WIDTH, HEADER_HEIGHT),
        "program": f"bimnsr {VERSION}",
        "passes": dossier.design.passes,
        "blocks": document.blocks,
    }
    text = json.dumps(data)
    pdf = typst.compile(
        TEMPLATE,
        font_paths=[fonts.FOLDER],
        ignore_system_fonts=True,
        sys_inputs={"data": text},
        pdf_tags=False,
    )
    path.write_bytes(pdf)
    if len(text) > LARGE_DOCUMENT:
        _release_cache()


def _release_cache() -> None:
    """Typst keeps every layout, hundreds of megabytes of them, until it has gone unused for some compilations."""
    for _ in range(CACHE_AGE + 1):
        typst.compile(b" ", ignore_system_fonts=True)
