"""The set as one PDF at true paper size, with searchable text and a bookmark for each sheet."""

import json
from pathlib import Path

import typst

from bimnsr.exporters.drawing import fonts
from bimnsr.exporters.drawing.svg import svg
from bimnsr.exporters.dxf.drawing_set import DrawingSet

_TEMPLATE = b"""
#let data = json(bytes(sys.inputs.data))
#set document(title: data.title, date: none)
#set text(lang: "es")
#show heading: none
#for sheet in data.sheets {
  page(width: sheet.size.at(0) * 1mm, height: sheet.size.at(1) * 1mm, margin: 0pt, {
    place(heading(sheet.title))
    place(image(bytes(sheet.svg), format: "svg", width: 100%, height: 100%))
  })
}
"""


def write_pdf(drawings: DrawingSet, path: Path) -> None:
    sheets = [
        {"title": f"{sheet.number} {', '.join(sheet.subjects)}", "size": sheet.size, "svg": svg(sheet.figure)}
        for sheet in drawings.sheets
    ]
    data = json.dumps({"title": fonts.printable(drawings.title), "sheets": sheets})
    compiler = typst.Compiler(font_paths=[fonts.FOLDER], ignore_system_fonts=True)
    document = compiler.compile(_TEMPLATE, sys_inputs={"data": data}, pdf_tags=False)
    assert isinstance(document, bytes)
    path.write_bytes(document)
