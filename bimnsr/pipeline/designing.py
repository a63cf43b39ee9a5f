"""`design`: read, analyse, size, reinforce, verify, write."""

from pathlib import Path

from bimnsr.analysis.site import hazard
from bimnsr.catalogue import Message
from bimnsr.design import floors, foundations, retaining, stairs, tanks
from bimnsr.design.conclusion import concluded
from bimnsr.design.scope import still_missing
from bimnsr.design.sizing import proposed_walls, sized
from bimnsr.design.sizing.hopeless import kept_if_hopeless
from bimnsr.exporters.earlier_results import read_earlier
from bimnsr.exporters.folder import require_usable
from bimnsr.model.building import Building
from bimnsr.model.design import Design
from bimnsr.model.findings import Finding
from bimnsr.model.progress import Progress, silent
from bimnsr.model.walls import Wall
from bimnsr.pipeline.outputs import INDEX, chosen_outputs, require_title_block, write_outputs
from bimnsr.pipeline.revising import Revision
from bimnsr.pipeline.runtime import calculating
from bimnsr.project import Project
from bimnsr.project.identities import Identities
from bimnsr.settings import Settings


@calculating()
def run_design(project: Project, folder: Path, only: str | None = None, progress: Progress = silent) -> Design:
    kinds = chosen_outputs(only)
    require_usable(folder)
    require_title_block(project, kinds)
    revision = Revision(project, read_earlier(folder, INDEX))
    with project.named_in_refusals():
        design = revision.continued(designed(project, progress, revision.identities))
    return write_outputs(design, project, folder, kinds, progress, revision.recorded)


@calculating()
def designed(project: Project, progress: Progress = silent, identities: Identities | None = None) -> Design:
    settings: Settings = project.tables
    hazard(settings.site)  # an unknown town is refused before a large file is read
    progress(Message("progress.reading", {"name": project.path.name}))
    building, found = _laid_out(project, identities)
    settings, unsized = kept_if_hopeless(building, settings)
    trial, resized = sized(building, settings, progress)
    walls, proposal = proposed_walls(building, trial, settings)
    if walls:
        building, found = _laid_out(project, identities, walls)
        trial, resized = sized(building, settings, progress)
    progress(Message("progress.floors"))
    return concluded(trial, found + unsized + proposal + resized)


def _laid_out(
    project: Project, identities: Identities | None, walls: tuple[Wall, ...] = ()
) -> tuple[Building, tuple[Finding, ...]]:
    settings = project.tables
    building, found = project.building(lambda frame: foundations.propose_tie_beams(frame, settings), identities, walls)
    for lay_out in (floors.laid_out, stairs.lay_out, retaining.laid_out, tanks.laid_out):
        building, more = lay_out(building, settings)
        found += more
    return building, still_missing(found, building)
