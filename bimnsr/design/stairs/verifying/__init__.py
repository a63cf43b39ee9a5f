"""The verdict on a stair, from its concrete and the geometry of its bars."""
