"""The bars of all the beams: lanes and layers for every line, then hooks and laps, then stirrups."""

from collections.abc import Container, Sequence
from dataclasses import dataclass

from bimnsr.design.beams.actions import Loading
from bimnsr.design.beams.lines import lines_of
from bimnsr.design.beams.reinforcing.cutting import cut_where_crowded, finished
from bimnsr.design.beams.reinforcing.fixed import fixed_bars
from bimnsr.design.beams.reinforcing.groups import grouped
from bimnsr.design.beams.reinforcing.jobs import Job, split_by_columns
from bimnsr.design.beams.reinforcing.site import Site
from bimnsr.design.beams.reinforcing.turns import with_second_turns
from bimnsr.design.beams.verifying.strengths import Ends, end_strengths
from bimnsr.model.analysis import Analysis
from bimnsr.model.bars import Bar
from bimnsr.model.building import Building
from bimnsr.model.findings import Finding, info, warning
from bimnsr.model.forces import EndStrength, Forces, Strengths
from bimnsr.settings import Settings

HEADROOM = 1.10  # over the draft's φMn, for the other bars that a line takes when the columns' are in its way
OPPOSITE_STEEL = 1.03  # for what the other face's bars then add to Mn


@dataclass(frozen=True, eq=False)
class Draft:
    """The bars that the beams would get under some `forces` were the columns' bars not in their way.

    `strengths` are theirs with a margin.
    """

    forces: Forces
    jobs: tuple[Job, ...]
    strengths: Strengths


def draft(building: Building, analysis: Analysis, settings: Settings) -> Draft:
    jobs = _drafted(building, analysis, settings)
    nothing = EndStrength(0.0, 0.0)
    found: Ends = {beam.id: (nothing, nothing) for beam in building.beams}
    for job in jobs:
        found |= end_strengths(job.group.lines, job.steel(), HEADROOM * OPPOSITE_STEEL)
    return Draft(analysis.forces, tuple(jobs), found)


def draft_strengths(building: Building, analysis: Analysis, settings: Settings) -> Strengths:
    return draft(building, analysis, settings).strengths


def reinforce(
    building: Building, analysis: Analysis, settings: Settings, obstacles: Sequence[Bar], earlier: Draft | None = None
) -> tuple[tuple[Bar, ...], tuple[Finding, ...]]:
    """`obstacles` are the bars of columns and walls. A beam that no bars can make pass still gets the best that fit.

    An `earlier` draft of the same frame is kept for the lines whose forces have not changed since.
    """
    kept = [job for job in earlier.jobs if _same_forces(job, earlier.forces, analysis.forces)] if earlier else []
    drafts = [*_drafted(building, analysis, settings, {line.ids for job in kept for line in job.group.lines}), *kept]
    lines = [line for job in drafts for line in job.group.lines]
    site, loading = Site(lines, obstacles, building.member), Loading(analysis)
    jobs: list[Job] = []
    for first in drafts:
        whole = Job(first.group, HEADROOM * first.strengths)
        for job in [whole] if whole.plan(site) else split_by_columns(whole, site):
            if job is not whole:
                job.plan(site)
            jobs.append(cut_where_crowded(job, first, site))
            jobs[-1].hold_places(site)
    jobs = with_second_turns([finished(job, site, loading) for job in jobs], site, loading)
    for job in jobs:
        job.tie(site)
    bars = tuple(bar for job in jobs for bar in job.bars())
    return bars, _findings(jobs, settings)


def crowded(findings: Sequence[Finding]) -> set[str]:
    """The beams for which `reinforce` found no lanes, or no place for a hook."""
    return {member for finding in findings if finding.id == "beam.crowded" for member in finding.members}


def _same_forces(job: Job, before: Forces, now: Forces) -> bool:
    return all(before.members[id] is now.members[id] for line in job.group.lines for id in line.ids)


def _drafted(
    building: Building, analysis: Analysis, settings: Settings, done: Container[tuple[str, ...]] = ()
) -> list[Job]:
    """`done` holds the ids of the members of each line to be left out."""
    loading = Loading(analysis)
    lines = [line for line in lines_of(building, analysis, done) if line.shape.bays and loading.covers(line)]
    site = Site(lines, ())
    jobs = [Job(group) for group in grouped(lines, loading, fixed_bars(building, settings), settings)]
    for job in jobs:
        job.plan(site)
        job.hold_places(site)
    return jobs


def _findings(jobs: list[Job], settings: Settings) -> tuple[Finding, ...]:
    detailing = settings.detailing
    stock = max(detailing.stock_lengths)
    ties = [id for job in jobs if job.group.shape.tie for line in job.group.lines for id in line.ids]
    crowded, overlong, spread, slabs = [], [], [], []
    for job in jobs:
        for line in job.group.lines:
            ids = line.ids
            slabs += [id for id, flange in zip(ids, line.flanges, strict=True) if flange.cast]
            for main in job.main:
                run = main.plan.run
                crowded += [ids[web] for web in run.webs if main.cramped or not main.plan.fits]
                if any(one.top or one.bottom for one in run.fixed):
                    spread += [
                        ids[web] for web, one in zip(run.webs, run.fixed, strict=True) if not (one.top or one.bottom)
                    ]
        for bar in (bar for main in job.main for bar in main.bars() if bar.length > stock):
            overlong += [line.ids[int(bar.host)] for line in job.group.lines]
    groups = (
        (warning("beam.crowded"), crowded),
        (warning("beam.overlong", stock=stock / 1000), overlong),
        (info("beam.fixed_spread"), spread),
        (info("beam.slab_steel"), slabs),
        (info("beam.tie_cover", cover=max(detailing.cover, detailing.tie_beam_cover)), ties),
    )
    return tuple(finding.about(members=ids) for finding, ids in groups if ids)
