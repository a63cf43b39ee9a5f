"""Tanks and pools."""

from collections.abc import Iterable

from bimnsr.exporters.dxf.job import Detail, Job


def details(job: Job) -> Iterable[Detail]:
    return ()
