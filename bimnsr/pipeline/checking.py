"""`check`: read a model with its bars, analyse, verify, write. Nothing is proposed, resized or reinforced."""

from dataclasses import replace
from pathlib import Path

from bimnsr.analysis.site import hazard
from bimnsr.catalogue import Message
from bimnsr.design.reviewing import reviewed
from bimnsr.exporters.folder import listed, read_index, replacing, require_usable
from bimnsr.exporters.results import results_json, write_json
from bimnsr.exporters.review import review_json, write_review_topics
from bimnsr.exporters.viewer import write_viewer
from bimnsr.importers.ifc.steel import read_steel
from bimnsr.model.findings import InputError
from bimnsr.model.geometry import Placement
from bimnsr.model.progress import Progress, silent
from bimnsr.model.review import Review
from bimnsr.pipeline.outputs import INDEX
from bimnsr.pipeline.runtime import calculating
from bimnsr.project import Project
from bimnsr.project.sources import is_ifc


def run_check(project: Project, folder: Path, progress: Progress = silent) -> Review:
    require_usable(folder)
    if (earlier := read_index(folder, INDEX)) and "review" not in earlier:
        raise InputError("review.design_folder", path=folder)
    with project.named_in_refusals():
        review = checked(project, progress)
    progress(Message("progress.writing", {"kinds": "revision.pdf"}))
    _write(review, project, folder)
    return review


def checked(project: Project, progress: Progress = silent) -> Review:
    if not (source := next(filter(is_ifc, project.sources), None)):
        raise InputError("review.not_ifc", path=project.path)
    project = _as_drawn(project)
    settings = project.tables
    hazard(settings.site)  # an unknown town is refused before a large file is read
    progress(Message("progress.reading", {"name": source.name}))
    try:
        building, findings = project.building()
    except InputError as refusal:
        if not refusal.message.id.startswith("framing."):
            raise
        count = read_steel(source, Placement(), settings.materials.fy).count
        raise InputError("review.no_frame", count=count, reason=_without_proposing(refusal.message)) from None
    steel = read_steel(source, building.placement, settings.materials.fy)
    progress(Message("progress.reviewing", {"count": steel.count}))
    with calculating():
        return reviewed(building, steel, settings, findings, source.name)


def _as_drawn(project: Project) -> Project:
    """The project without what would change the concrete of the model."""
    tables = project.tables
    changes = {
        "framing": tables.framing.model_copy(update={"propose": False}),
        "sizing": tables.sizing.model_copy(update={"mode": "keep"}),
        "overrides": tuple(entry.model_copy(update={"section": None, "remove": False}) for entry in tables.overrides),
    }
    return replace(project, tables=tables.model_copy(update=changes))


def _without_proposing(refusal: Message) -> Message:
    """The advice to have columns proposed is of no use in a review."""
    if refusal.values.get("reason") != Message("framing.no_frame.not_proposed"):
        return refusal
    return replace(refusal, values={**refusal.values, "reason": Message("review.no_columns")})


def _write(review: Review, project: Project, folder: Path) -> None:
    from bimnsr.exporters.report.review import write_review_report

    with replacing(folder, INDEX, keep=project.inputs) as staging:
        write_review_report(review, project.tables, staging / "revision.pdf")
        write_viewer(review.design, project.tables, staging / "visor.html")
        write_review_topics(review, staging / "observaciones.bcf")
        results = results_json(review.design) | {"review": review_json(review), "files": listed(staging)}
        write_json(results, staging / INDEX)
