"""Gravity loads: from what the floors carry to loads on members, and the seismic masses."""
