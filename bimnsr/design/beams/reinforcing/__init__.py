"""The choice and placing of beams' bars. Until the last step everything is in the axes of the line."""
