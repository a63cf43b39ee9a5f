"""Gravity loads: from what the floors carry to loads on members, and the seismic masses."""

from bimnsr.analysis.gravity.assembly import gravity_loads, slab_loads

__all__ = ["gravity_loads", "slab_loads"]
