"""IFC models to parts as drawn."""

from bimnsr.importers.ifc.reader import read_ifc

__all__ = ["read_ifc"]
