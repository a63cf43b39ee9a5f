"""The sample under awkward names, and independent readers of what is written for it."""

import re
import shutil
import subprocess
import zipfile
from dataclasses import fields, is_dataclass, replace

import pytest
from lxml import etree

from bimnsr.settings.drawings import Identity
from bimnsr.settings.report import Paragraph, Report

FORMULA, TYPST, SCRIPT, MTEXT = "=1+1", '#panic("x")', "</script><script>window.hit=1</script>", r"{\C1;x}"
PROJECT = f"{FORMULA} {TYPST} <script> {MTEXT}"
OWN_WORDS = f"Texto propio con *asteriscos*, $x^2$, @cita, {{llaves}} y {TYPST}."
_NAMES = {"Piso 2": FORMULA, "Cubierta": SCRIPT, "A": MTEXT, "B": TYPST}
_SHEET = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
_ODF = {name: f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office", "text")}


def _renamed(value):
    if isinstance(value, tuple):
        return tuple(map(_renamed, value))
    if not is_dataclass(value):
        return value
    own = {field.name: getattr(value, field.name) for field in fields(value) if field.init}
    names = {key: _NAMES.get(own[key], own[key]) for key in ("name", "level") if isinstance(own.get(key), str)}
    return replace(value, **{key: _renamed(item) for key, item in own.items() if isinstance(item, tuple)} | names)


def awkward(design, project):
    """Two levels, two axes and the project take names that some format would read as code."""
    analysis = design.analysis
    analysis = replace(analysis, structures=_renamed(analysis.structures), take_off=_renamed(analysis.take_off))
    paragraph = Paragraph(chapter="soil", title=f"= {TYPST}", text=f"{OWN_WORDS}\n\nSegundo párrafo.")
    tables = {
        "project": Identity(name=PROJECT, engineer=TYPST, licence=FORMULA),
        "report": Report(paragraphs=[paragraph]),
    }
    design = replace(design, building=_renamed(design.building), analysis=analysis)
    return design, replace(project, tables=project.tables.model_copy(update=tables))


def pdf_pages(path):
    if not shutil.which("pdftotext"):
        pytest.skip("needs pdftotext, of poppler-utils")
    text = subprocess.run(["pdftotext", "-layout", path, "-"], capture_output=True, check=True).stdout.decode()
    return [re.sub(r"[^\S\n]+", " ", page) for page in text.split("\f")[:-1]]


def stored_cells(path):
    """By worksheet number and reference: the formula of each numeric cell, if it has one, and its stored value."""
    with zipfile.ZipFile(path) as book:
        names = sorted(name for name in book.namelist() if name.startswith("xl/worksheets/sheet"))
        sheets = [etree.fromstring(book.read(name)) for name in names]
    return {
        (number, cell.get("r")): (cell.findtext(f"{_SHEET}f"), float(cell.findtext(f"{_SHEET}v")))
        for number, sheet in enumerate(sheets)
        for cell in sheet.iter(f"{_SHEET}c")
        if cell.get("t") != "s" and cell.findtext(f"{_SHEET}v")
    }


def recalculated(path, folder):
    """The rows of each worksheet, as LibreOffice works them out once every stored result is taken away."""
    if not (office := shutil.which("soffice")):
        pytest.skip("needs LibreOffice Calc")
    with zipfile.ZipFile(path) as book, zipfile.ZipFile(folder / "bare.xlsx", "w") as bare:
        for name in book.namelist():
            data = re.sub(rb"</f><v>[^<]*</v>", b"</f>", book.read(name))
            bare.writestr(name, re.sub(rb"<drawing [^>]*/>", b"", data))
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [office, profile, "--headless", "--convert-to", "fods", "--outdir", folder, folder / "bare.xlsx"]
    subprocess.run(command, capture_output=True, check=True, timeout=300)
    tables = etree.parse(folder / "bare.fods").iter(f"{_ODF['table']}table")
    return {table.get(f"{_ODF['table']}name"): _rows(table) for table in tables}


def _rows(table):
    def repeated(node, what):
        return min(int(node.get(f"{_ODF['table']}number-{what}-repeated", 1)), 50)

    def value(cell):
        number = cell.get(f"{_ODF['office']}value")
        return float(number) if number else "".join("".join(p.itertext()) for p in cell.iter(f"{_ODF['text']}p"))

    return [
        [value(cell) for cell in row for _ in range(repeated(cell, "columns"))]
        for row in table.iter(f"{_ODF['table']}table-row")
        for _ in range(repeated(row, "rows"))
    ]
