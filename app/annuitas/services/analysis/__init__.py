"""The analysis of an offer."""
