"""Floors as plates: their decks, and what gravity does to them and to what holds them."""
