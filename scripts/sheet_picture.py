"""Draws docs/images/sheet.png, a sheet of beams of La Cruzada, for the README."""

import io
from pathlib import Path

import typst
from PIL import Image

from bimnsr.exporters.drawing import fonts
from bimnsr.exporters.drawing.svg import svg
from bimnsr.exporters.dxf.drawing_set import drawing_set
from bimnsr.exporters.dxf.title_block import standard_title_block
from bimnsr.pipeline.designing import designed
from bimnsr.project import Flags, open_project
from bimnsr.project.samples import sample_project

PICTURE = Path(__file__).parents[1] / "docs" / "images" / "sheet.png"
TEMPLATE = b'#set page(width: auto, height: auto, margin: 0pt)\n#image(bytes(sys.inputs.svg), format: "svg")'
PIXELS_PER_INCH = 80
COLOURS = 32


def main() -> None:
    project = open_project(sample_project("la-cruzada"), Flags())
    sheets = drawing_set(designed(project), project.tables, standard_title_block()).sheets
    sheet = next(sheet for sheet in sheets if sheet.subjects == ("Despiece de vigas",))
    compiler = typst.Compiler(font_paths=[fonts.FOLDER], ignore_system_fonts=True)
    png = compiler.compile(TEMPLATE, format="png", ppi=PIXELS_PER_INCH, sys_inputs={"svg": svg(sheet.figure)})
    Image.open(io.BytesIO(png)).convert("RGB").quantize(COLOURS, Image.Quantize.FASTOCTREE).save(PICTURE, optimize=True)


if __name__ == "__main__":
    main()
