"""The bars of all the beams: lanes and layers for every line, then hooks and laps, then stirrups."""

from collections.abc import Sequence

from bimnsr.design.beams.actions import Loading
from bimnsr.design.beams.lines import Line, lines_of
from bimnsr.design.beams.reinforcing.fixed import fixed_bars
from bimnsr.design.beams.reinforcing.groups import Group, grouped
from bimnsr.design.beams.reinforcing.jobs import Job, split_by_columns
from bimnsr.design.beams.reinforcing.site import Site
from bimnsr.design.beams.verifying.strengths import Ends, end_strengths
from bimnsr.model.analysis import Analysis
from bimnsr.model.bars import Bar
from bimnsr.model.building import Building
from bimnsr.model.findings import Finding, info, warning
from bimnsr.model.forces import EndStrength, Strengths
from bimnsr.settings import Settings

HEADROOM = 1.10  # over the draft's φMn, for the other bars that a line takes when the columns' are in its way
OPPOSITE_STEEL = 1.03  # for what the other face's bars then add to Mn


def draft_strengths(building: Building, analysis: Analysis, settings: Settings) -> Strengths:
    """Those of the bars that the beams would get were the columns' bars not in their way, with a margin."""
    lines, groups = _groups(building, analysis, settings)
    nothing = EndStrength(0.0, 0.0)
    found: Ends = {beam.id: (nothing, nothing) for beam in building.beams}
    for job in _drafted(lines, groups):
        found |= end_strengths(job.group.lines, job.steel(), HEADROOM * OPPOSITE_STEEL)
    return found


def reinforce(
    building: Building, analysis: Analysis, settings: Settings, obstacles: Sequence[Bar]
) -> tuple[tuple[Bar, ...], tuple[Finding, ...]]:
    """`obstacles` are the columns' bars. A beam that no bars can make pass still gets the best that fit."""
    lines, groups = _groups(building, analysis, settings)
    site, loading = Site(lines, obstacles), Loading(analysis)
    jobs: list[Job] = []
    for draft in _drafted(lines, groups):
        whole = Job(draft.group, [HEADROOM * bars.plan.strengths for bars in draft.main])
        for job in [whole] if whole.plan(site) else split_by_columns(whole, site):
            if job is not whole:
                job.plan(site)
            job.hold_places(site)
            jobs.append(job)
    for job in jobs:
        job.finish(site, loading)
    for job in jobs:
        job.tie(site)
    bars = tuple(bar for job in jobs for bar in job.bars())
    return bars, _findings(jobs, settings)


def crowded(findings: Sequence[Finding]) -> set[str]:
    """The beams for which `reinforce` found no lanes, or no place for a hook."""
    return {member for finding in findings if finding.id == "beam.crowded" for member in finding.members}


def _groups(building: Building, analysis: Analysis, settings: Settings) -> tuple[list[Line], list[Group]]:
    loading = Loading(analysis)
    lines = [line for line in lines_of(building, analysis) if line.shape.bays and loading.covers(line)]
    return lines, grouped(lines, loading, fixed_bars(building, settings), settings)


def _drafted(lines: list[Line], groups: list[Group]) -> list[Job]:
    site, jobs = Site(lines, ()), [Job(group) for group in groups]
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
