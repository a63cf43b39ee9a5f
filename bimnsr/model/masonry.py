"""How a masonry wall is built: its grouted cells and its confining members."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Masonry:
    id: str
