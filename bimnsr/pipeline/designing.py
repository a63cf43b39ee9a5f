"""`design`: read, analyse, size, reinforce, verify, write."""

from pathlib import Path

from threadpoolctl import threadpool_limits

from bimnsr.analysis.site import hazard
from bimnsr.catalogue import Message
from bimnsr.design import floors, foundations, stairs
from bimnsr.design.conclusion import concluded
from bimnsr.design.sizing import sized
from bimnsr.exporters.folder import require_usable
from bimnsr.model.design import Design
from bimnsr.model.progress import Progress, silent
from bimnsr.pipeline.outputs import chosen_outputs, write_outputs
from bimnsr.project import Project


def run_design(project: Project, folder: Path, only: str | None = None, progress: Progress = silent) -> Design:
    kinds = chosen_outputs(only)
    require_usable(folder)
    return write_outputs(designed(project, progress), project, folder, kinds, progress)


def designed(project: Project, progress: Progress = silent) -> Design:
    settings = project.tables
    hazard(settings.site)  # an unknown town is refused before a large file is read
    progress(Message("progress.reading", {"name": project.path.name}))
    building, read = project.building(completed=lambda frame: foundations.propose_tie_beams(frame, settings))
    # The matrices are small and many, and more BLAS threads only slow them.
    with threadpool_limits(1):
        building, laid = floors.laid_out(building, settings)
        building, seated = stairs.lay_out(building, settings)
        trial, resized = sized(building, settings, progress)
        progress(Message("progress.floors"))
        return concluded(trial, read + laid + seated + resized)
