"""The reinforcement of an IFC model, from its geometry alone."""

from bimnsr.importers.ifc.steel.reader import read_steel

__all__ = ["read_steel"]
