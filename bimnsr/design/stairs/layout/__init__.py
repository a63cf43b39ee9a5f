"""From flights to runs on seats."""
