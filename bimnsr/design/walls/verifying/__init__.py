"""The verdict on walls, from their concrete, their bars and their forces."""
