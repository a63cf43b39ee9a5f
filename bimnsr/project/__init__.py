"""The project file: reading it, laying out a frame by axes, and applying overrides."""
