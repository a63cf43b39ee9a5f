"""The calculation report (*memoria de cálculo*) and its annexes.

Chapters put plain blocks in a `Document`, with their wording from `prose.toml`, and `template.typ` sets them.
"""

from pathlib import Path

from bimnsr.exporters.report.annexes import volumes
from bimnsr.exporters.report.contents import memoria
from bimnsr.exporters.report.dossier import Dossier
from bimnsr.exporters.report.typesetting import typeset
from bimnsr.model.design import Design
from bimnsr.model.exhibits import Exhibits
from bimnsr.settings import Settings


def write_report(design: Design, settings: Settings, exhibits: Exhibits, folder: Path) -> None:
    """Writes `memoria.pdf` and `anexos/*.pdf` in `folder`."""
    dossier = Dossier(design, settings, exhibits)
    typeset(memoria(dossier), dossier, folder / "memoria.pdf")
    (folder / "anexos").mkdir(exist_ok=True)
    for name, annex in volumes(dossier):
        typeset(annex, dossier, folder / "anexos" / f"{name}.pdf")
