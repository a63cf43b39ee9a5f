"""Distances between the vertical bars in a section. A group is the bars of one line there: two, within a lap."""

import math
from functools import lru_cache

import numpy as np
import shapely

from bimnsr.design.columns.hoop_sets import PlanBar
from bimnsr.model.sections import Circle, Section, outline

Groups = tuple[tuple[PlanBar, ...], ...]


@lru_cache(maxsize=2048)
def closest(groups: Groups) -> tuple[float, float]:
    """The least distance between bars of different groups: from centre to centre, and clear."""
    if len(groups) < 2:
        return math.inf, math.inf
    bars = np.array([bar for group in groups for bar in group])
    owner = np.repeat(np.arange(len(groups)), [len(group) for group in groups])
    centres = np.where(owner[:, None] == owner, np.inf, np.linalg.norm(bars[:, None, :2] - bars[:, :2], axis=2))
    return float(centres.min()), float((centres - (bars[:, None, 2] + bars[:, 2]) / 2).min())


@lru_cache(maxsize=2048)
def bond_cover(section: Section, groups: Groups) -> float:
    """cb of equation C.12-1."""
    centres = np.array([bar[:2] for group in groups for bar in group])
    if isinstance(section, Circle):
        to_face = section.d / 2 - np.linalg.norm(centres, axis=1)
    else:
        to_face = shapely.distance(shapely.LinearRing(outline(section)), shapely.points(centres))
    return max(min(float(to_face.min()), closest(groups)[0] / 2), 1.0)
