"""Telling what this program wrote in an IFC file from what anyone else did."""

from bimnsr.ifc_file import Entity

APPLICATION = "bimnsr"
NO_DATE = "1970-01-01T00:00:00"  # where a format demands a date, since equal input gives equal output


def is_ours(entity: Entity) -> bool:
    program = getattr(entity.OwnerHistory, "OwningApplication", None)
    return bool(getattr(program, "ApplicationIdentifier", None) == APPLICATION)
