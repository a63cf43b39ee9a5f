"""The stages in order, a module for each command."""
