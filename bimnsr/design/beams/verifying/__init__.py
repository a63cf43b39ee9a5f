"""The verdict on beams, from their concrete, their bars and their forces alone."""
