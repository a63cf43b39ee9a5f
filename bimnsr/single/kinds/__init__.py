"""For each kind of member: its setting, its bars and its verdict."""
