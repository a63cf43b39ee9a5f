"""Sizing, and for each kind of member the choice of its bars and their verification."""
