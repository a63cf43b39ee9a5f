"""Loads, seismic and wind analysis, combinations and drift."""

from bimnsr.analysis.drift_shares import DriftDemand, drift_demands
from bimnsr.analysis.run import analyse, with_strengths

__all__ = ["DriftDemand", "analyse", "drift_demands", "with_strengths"]
