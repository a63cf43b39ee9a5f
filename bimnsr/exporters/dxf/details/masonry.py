"""Structural walls of reinforced masonry."""

from collections.abc import Iterable

from bimnsr.exporters.dxf.job import Detail, Job


def details(job: Job) -> Iterable[Detail]:
    return ()
