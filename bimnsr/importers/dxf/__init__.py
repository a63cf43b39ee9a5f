"""DXF and DWG drawings to parts as drawn."""

from bimnsr.importers.dxf.reader import read_drawing, suggested_mapping

__all__ = ["read_drawing", "suggested_mapping"]
