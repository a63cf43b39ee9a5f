"""Where no lanes run through all the columns of a line, its bars end in one of them and others begin there."""

from dataclasses import replace

from bimnsr.design.beams.actions import Loading
from bimnsr.design.beams.reinforcing.jobs import Job
from bimnsr.design.beams.reinforcing.site import Site

TRIED = 3  # columns in which each cut is tried


def cut_where_crowded(job: Job, draft: Job, site: Site) -> Job:
    """The planned job with the fewest cuts that make it as sound as its `draft`, or at least make its bars fit."""

    def trouble(one: Job) -> tuple[int, int]:
        unfit = sum(len(bars.plan.run.webs) for bars in one.main if not bars.plan.fits)
        return unfit, len(one.unsound - draft.unsound)

    best = job
    while any(trouble(job)) and (places := _places(job, job.unsound)):
        options = []
        for place in places[:TRIED]:
            options.append(Job(replace(job.group, cuts=job.group.cuts | {place}), job.ceiling))
            options[-1].plan(site)
            if not any(trouble(options[-1])):
                break
        job = min(options, key=trouble)
        if not any(trouble(job)) or (trouble(best)[0] and not trouble(job)[0]):
            best = job
    return best


def _places(job: Job, webs: set[int]) -> list[int]:
    """The webs that start in a column within the runs that hold `webs`; the longest columns first."""
    shape, found = job.group.shape, []
    for run in (run for run in job.runs if run.webs.start in webs):
        middle = (run.webs.start + run.webs.stop) / 2
        for web in run.webs[1:]:
            if (seat := shape.seat_at(shape.webs[web].start)) and seat.rigid:
                found.append((round(seat.near - seat.far, -2), abs(web - middle), web))
    return [web for *_, web in sorted(found)]


def finished(job: Job, site: Site, loading: Loading) -> Job:
    """The job, or the same without its cuts if their hooks find no room and the bars do better by running through."""
    faults = job.finish(site, loading)
    if not (faults and job.group.cuts):
        return job
    whole = Job(replace(job.group, cuts=frozenset()), job.ceiling)
    whole.plan(site)
    best = whole if all(bars.plan.fits for bars in whole.main) and whole.finish(site, loading) < faults else job
    best.hold_places(site)
    return best
