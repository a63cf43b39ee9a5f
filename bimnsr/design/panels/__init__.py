"""What retaining walls and tanks share: flat panels with a mat of bars at each face, their checks and their bars."""
