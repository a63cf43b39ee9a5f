"""`element`: read one member with its forces, reinforce, verify, write."""

from dataclasses import replace
from pathlib import Path

from bimnsr.catalogue import Message
from bimnsr.exporters.folder import listed, read_index, replacing, require_usable
from bimnsr.exporters.results import write_json
from bimnsr.exporters.single_results import single_results
from bimnsr.model.findings import InputError
from bimnsr.model.progress import Progress, silent
from bimnsr.model.single import SingleDesign
from bimnsr.pipeline.outputs import INDEX, chosen_outputs
from bimnsr.pipeline.runtime import calculating
from bimnsr.single import Element, designed

KINDS = ("results", "dxf", "pdf", "report")


@calculating()
def run_element(element: Element, folder: Path, only: str | None = None, progress: Progress = silent) -> SingleDesign:
    kinds = _chosen(only)
    require_usable(folder)
    if (earlier := read_index(folder, INDEX)) and "element" not in earlier:
        raise InputError("output.building_folder", path=folder)
    progress(Message("progress.reading", {"name": element.path.name}))
    single, settings = designed(element), element.settings()
    with replacing(folder, INDEX, keep=element.inputs) as staging:
        progress(Message("progress.writing", {"kinds": ", ".join(kinds)}))
        if "dxf" in kinds or "pdf" in kinds:
            from bimnsr.exporters.dxf.single import write_detail

            wanted = {"dxf": "dxf" in kinds, "pdf": "pdf" in kinds}
            said = write_detail(single, settings, staging, project_folder=element.path.parent, **wanted)
            single = replace(single, design=replace(single.design, findings=single.design.findings + said))
        if "report" in kinds:
            from bimnsr.exporters.report.single import write_short_report

            write_short_report(single, settings, staging / "memoria.pdf")
        write_json(single_results(single) | {"files": listed(staging)}, staging / INDEX)
    return single


def _chosen(only: str | None) -> tuple[str, ...]:
    typed = [kind.strip().lower() for kind in (only or "").split(",") if kind.strip()]
    if unknown := [kind for kind in typed if kind not in KINDS]:
        raise InputError("output.unknown_kind", typed=unknown[0], known=", ".join(KINDS))
    return KINDS if only is None else chosen_outputs(only)
