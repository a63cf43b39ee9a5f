"""Views of a design. Nothing structural is calculated here."""
