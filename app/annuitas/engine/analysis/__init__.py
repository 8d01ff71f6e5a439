"""Judging offers and markets."""
