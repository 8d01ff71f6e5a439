"""Products beyond the plain annuity."""
