"""Choosing the bars of columns and giving them their shapes."""
