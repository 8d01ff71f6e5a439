"""Immutable versions of reference data, and all else that is kept. All SQL is here."""
