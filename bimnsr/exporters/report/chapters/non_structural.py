"""What acts on the non-structural walls of each level."""

from bimnsr.exporters.dxf.details.non_structural_tables import ACTIONS_HEAD, action_rows
from bimnsr.exporters.report.document import Document
from bimnsr.exporters.report.dossier import Dossier


def actions_by_level(document: Document, dossier: Dossier) -> None:
    document.say("non_structural.actions")
    caption = "Solicitaciones y holguras de los elementos no estructurales."
    document.table(caption, ACTIONS_HEAD, "lw" + "r" * (len(ACTIONS_HEAD) - 2), action_rows(dossier.building))
