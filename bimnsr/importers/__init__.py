"""Other people's files to parts as drawn, and parts to a connected frame."""
