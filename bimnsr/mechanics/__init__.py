"""Structural mechanics, with no rule of any building code."""
