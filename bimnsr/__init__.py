"""Reinforced-concrete buildings under NSR-10, from the architect's file to the bars."""

__version__ = "0.1.0"
