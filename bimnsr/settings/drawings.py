"""`[project]` and `[drawings]`: what the title blocks say, and the paper."""

from bimnsr.settings.table import Table


class Identity(Table):
    name: str = ""
    """Name of the project; by default that of the file."""
    address: str = ""
    """Address of the lot."""
    owner: str = ""
    """Owner of the project."""
    engineer: str = ""
    """The engineer who signs."""
    licence: str = ""
    """The engineer's *matrícula profesional*."""
    reviewer: str = ""
    """The independent reviewer, if there is one."""
    date: str = ""
    """The date of issue, as it is to be printed."""


class Drawings(Table):
    pass
