"""Loads, seismic and wind analysis, combinations and drift."""
