"""Insurers' quotes: keeping them, and what they say of the market."""
