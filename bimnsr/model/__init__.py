"""Immutable data that the stages hand on. Units are N, mm, MPa, tonnes, seconds and radians."""
