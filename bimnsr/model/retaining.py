"""Walls that hold earth."""

from dataclasses import dataclass


@dataclass(frozen=True)
class RetainingWall:
    id: str
