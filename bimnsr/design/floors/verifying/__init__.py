"""Checks of floors, from their concrete, their bars and their loads alone."""
