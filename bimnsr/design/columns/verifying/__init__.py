"""The verdict on columns, from their concrete, their bars and their forces alone."""
