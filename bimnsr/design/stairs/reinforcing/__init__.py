"""The bars of stairs, placed around those of the frame and the floors."""
