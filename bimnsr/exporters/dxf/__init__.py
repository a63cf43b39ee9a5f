"""The structural drawing set, as DXF files and as one PDF."""

from pathlib import Path

from bimnsr.exporters.dxf.drawing_set import drawing_set
from bimnsr.exporters.dxf.dxf_file import write_dxf
from bimnsr.exporters.dxf.office_block import office_title_block
from bimnsr.exporters.dxf.pdf_file import write_pdf
from bimnsr.exporters.dxf.title_block import standard_title_block
from bimnsr.model.design import Design
from bimnsr.model.findings import Finding
from bimnsr.settings import Settings


def write_sheets(
    design: Design, settings: Settings, folder: Path, *, dxf: bool, pdf: bool, project_folder: Path
) -> tuple[Finding, ...]:
    """Writes `planos/EST-NN-….dxf` and `planos.pdf` in `folder`."""
    title_block, findings = standard_title_block(), tuple[Finding, ...]()
    if settings.drawings.title_block:
        title_block, findings = office_title_block(project_folder / settings.drawings.title_block, design, settings)
    drawings = drawing_set(design, settings, title_block)
    if dxf:
        (folder / "planos").mkdir(exist_ok=True)
        for sheet in drawings.sheets:
            write_dxf(sheet, folder / "planos" / f"{sheet.file_stem}.dxf")
    if pdf:
        write_pdf(drawings, folder / "planos.pdf")
    return findings + drawings.findings
