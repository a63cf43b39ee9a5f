"""Choosing and placing the steel of walls."""
