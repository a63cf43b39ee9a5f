"""`design`: read, analyse, size, reinforce, verify, write."""

from pathlib import Path

from threadpoolctl import threadpool_limits

from bimnsr.analysis.site import hazard
from bimnsr.catalogue import Message
from bimnsr.design import floors, foundations, retaining, stairs, tanks
from bimnsr.design.conclusion import concluded
from bimnsr.design.sizing import sized
from bimnsr.exporters.earlier_results import read_earlier
from bimnsr.exporters.folder import require_usable
from bimnsr.model.design import Design
from bimnsr.model.progress import Progress, silent
from bimnsr.pipeline.outputs import INDEX, chosen_outputs, write_outputs
from bimnsr.pipeline.revising import Revision
from bimnsr.project import Project
from bimnsr.project.identities import Identities


def run_design(project: Project, folder: Path, only: str | None = None, progress: Progress = silent) -> Design:
    kinds = chosen_outputs(only)
    require_usable(folder)
    revision = Revision(project, read_earlier(folder, INDEX))
    design = revision.continued(designed(project, progress, revision.identities))
    return write_outputs(design, project, folder, kinds, progress, revision.recorded)


def designed(project: Project, progress: Progress = silent, identities: Identities | None = None) -> Design:
    settings = project.tables
    hazard(settings.site)  # an unknown town is refused before a large file is read
    progress(Message("progress.reading", {"name": project.path.name}))
    building, read = project.building(lambda frame: foundations.propose_tie_beams(frame, settings), identities)
    # The matrices are small and many, and more BLAS threads only slow them.
    with threadpool_limits(1):
        building, laid = floors.laid_out(building, settings)
        building, seated = stairs.lay_out(building, settings)
        building, held = retaining.laid_out(building, settings)
        building, filled = tanks.laid_out(building, settings)
        trial, resized = sized(building, settings, progress)
        progress(Message("progress.floors"))
        return concluded(trial, read + laid + seated + held + filled + resized)
