"""Where no lanes run through all the columns of a line, its bars end in one of them and others begin there."""

from dataclasses import replace

from bimnsr.design.beams.reinforcing.jobs import Job
from bimnsr.design.beams.reinforcing.site import Site

TRIED = 3  # columns in which each cut is tried


def cut_where_crowded(job: Job, draft: Job, site: Site) -> Job:
    """The planned job with the fewest cuts that make it as sound as its `draft`, or as near to it as cuts can."""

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
        best = min(best, job, key=trouble)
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
