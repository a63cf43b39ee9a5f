"""A line whose hooks found no room goes first, and those that end beside it are hooked again around them."""

import numpy as np

from bimnsr.design.beams.actions import Loading
from bimnsr.design.beams.reinforcing.jobs import Job
from bimnsr.design.beams.reinforcing.site import Site
from bimnsr.model.geometry import Array

ONE_JOINT = 800.0  # from the face where a line fails, within which another's hooks may be the cause


def with_second_turns(finished: list[Job], site: Site, loading: Loading) -> list[Job]:
    """Each exchange is kept only if the lines that take part in it fail less."""
    jobs = list(finished)
    if not any(faults.places for job in jobs for faults in job.faults):
        return jobs
    hooks = [_on_lines(job, _hooks(job)) for job in jobs]
    for index in range(len(jobs)):
        places = _on_lines(jobs[index], [x for faults in jobs[index].faults for x in faults.places])
        rivals = [i for i, own in enumerate(hooks) if i != index and len(places) and _near(places, own)]
        if rivals:
            order = [index, *rivals]
            for i, job in zip(order, _exchanged([jobs[i] for i in order], site, loading), strict=True):
                jobs[i] = job
                job.hold_places(site)
    return jobs


def _exchanged(before: list[Job], site: Site, loading: Loading) -> list[Job]:
    after = [job.unhooked() for job in before]
    for job in after:
        job.hold_places(site)
    if (failing := after[0].finish(site, loading, retry=False)) >= before[0].failing:
        return before
    for job in after[1:]:
        failing += job.finish(site, loading, retry=not job.failing)
        if failing >= sum(one.failing for one in before):
            return before
    return after


def _hooks(job: Job) -> list[float]:
    ends = (hook for bars in job.main for piece in bars.flexural for side in piece.ends for hook in side)
    return sorted({round(hook.x, -2) for hook in ends if hook.degrees})


def _on_lines(job: Job, xs: list[float]) -> Array:
    local = np.outer(xs, (1.0, 0.0, 0.0))
    return np.vstack([line.axes.to_outer(local) for line in job.group.lines])


def _near(places: Array, others: Array) -> bool:
    return bool((np.linalg.norm(places[:, None] - others, axis=2) < ONE_JOINT).any())
