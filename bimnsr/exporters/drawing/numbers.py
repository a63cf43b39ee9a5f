"""Figures as a Colombian drawing writes them."""


def metres(length: float) -> str:
    """To the centimetre, but a length that ends in half a centimetre keeps it: 0.45, 0.225."""
    whole = round(abs(length))
    sign = "-" if length < 0 and whole else ""
    return f"{sign}{whole / 1000:.3f}" if whole % 10 == 5 else f"{sign}{round(whole / 10) / 100:.2f}"


def centimetres(length: float) -> str:
    """In metres, always to the centimetre."""
    return f"{round(length / 10 + 1e-6) / 100:.2f}"


def level(elevation: float) -> str:
    if abs(elevation) < 5:
        return "N±0.00"
    return f"N{'+' if elevation > 0 else ''}{metres(elevation)}"
