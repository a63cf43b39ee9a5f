"""The files of a design. Each writer is imported when it is wanted, as their libraries are slow to load."""

from collections.abc import Callable, Collection
from dataclasses import replace
from pathlib import Path

from bimnsr.catalogue import Message
from bimnsr.exporters.folder import listed, replacing
from bimnsr.exporters.results import Json, results_json, write_json
from bimnsr.model.design import Design
from bimnsr.model.findings import Finding, InputError
from bimnsr.model.progress import Progress
from bimnsr.project import Project
from bimnsr.project.sources import is_ifc

INDEX = "results.json"

Writer = Callable[[Design, Project, Path, Collection[str]], tuple[Finding, ...]]


def _write_sheets(design: Design, project: Project, folder: Path, kinds: Collection[str]) -> tuple[Finding, ...]:
    from bimnsr.exporters.dxf import write_sheets

    dxf, pdf = "dxf" in kinds, "pdf" in kinds
    return write_sheets(design, project.tables, folder, dxf=dxf, pdf=pdf, project_folder=project.path.parent)


def _write_model(design: Design, project: Project, folder: Path, _: Collection[str]) -> tuple[Finding, ...]:
    from bimnsr.exporters.ifc import write_ifc

    source = next(filter(is_ifc, project.sources), None)
    return write_ifc(design, project.tables, folder / "modelo.ifc", source, bcf=folder / "observaciones.bcf")


def _write_report(design: Design, project: Project, folder: Path, _: Collection[str]) -> tuple[Finding, ...]:
    from bimnsr.design.exhibits import exhibits
    from bimnsr.exporters.report import write_report

    write_report(design, project.tables, exhibits(design, project.tables), folder)
    return ()


def _write_schedule(design: Design, project: Project, folder: Path, _: Collection[str]) -> tuple[Finding, ...]:
    from bimnsr.exporters.schedule import write_schedule

    return write_schedule(design, project.tables, folder)


def _write_viewer(design: Design, project: Project, folder: Path, _: Collection[str]) -> tuple[Finding, ...]:
    from bimnsr.exporters.viewer import write_viewer

    write_viewer(design, project.tables, folder / "visor.html")
    return ()


# Each writer, by the kinds of output that call for it.
_WRITERS: dict[tuple[str, ...], Writer] = {
    ("ifc",): _write_model,
    ("dxf", "pdf"): _write_sheets,
    ("schedule",): _write_schedule,
    ("report",): _write_report,
    ("viewer",): _write_viewer,
}

KINDS = ("results", *(kind for kinds in _WRITERS for kind in kinds))


def chosen_outputs(only: str | None) -> tuple[str, ...]:
    if only is None:
        return KINDS
    kinds = tuple(kind.strip().lower() for kind in only.split(",") if kind.strip())
    for kind in kinds or (only,):
        if kind not in KINDS:
            raise InputError("output.unknown_kind", typed=kind, known=", ".join(KINDS))
    return kinds


def require_title_block(project: Project, kinds: Collection[str]) -> None:
    """A quick refusal of an office's title block that cannot be read, before the long work."""
    if (name := project.tables.drawings.title_block) and {"dxf", "pdf"} & set(kinds):
        from bimnsr.exporters.dxf.office_block import require_readable

        require_readable(project.path.parent / name)


def write_outputs(
    design: Design,
    project: Project,
    folder: Path,
    kinds: Collection[str],
    progress: Progress,
    recorded: Callable[[Design, Json, Path], Json] = lambda design, results, folder: {},
) -> Design:
    """The design, with what the writers had to say among its findings. `recorded` adds keys and files of its own."""
    with replacing(folder, INDEX, keep=project.inputs) as staging:
        for served, write in _WRITERS.items():
            if wanted := [kind for kind in served if kind in kinds]:
                progress(Message("progress.writing", {"kinds": ", ".join(wanted)}))
                design = replace(design, findings=design.findings + write(design, project, staging, wanted))
        results = results_json(design)
        results |= recorded(design, results, staging)
        write_json(results | {"files": listed(staging)}, staging / INDEX)
    return design
