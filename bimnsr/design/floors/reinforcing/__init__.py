"""The ribs, bars and mesh of floors."""
