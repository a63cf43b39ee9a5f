"""Structural walls as shells: their mesh, their joints with the bars, their loads and their forces."""
