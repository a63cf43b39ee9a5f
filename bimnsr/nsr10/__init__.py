"""The regulation as plain functions and tables, a module per subject. Units are N, mm and MPa."""
