"""Tanks and pools."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Tank:
    id: str
