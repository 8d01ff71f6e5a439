"""Solvency and bequest, after Das, Ostrov, Radhakrishnan and Srivastav (2023)."""
