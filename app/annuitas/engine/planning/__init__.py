"""How much to annuitise, which annuity, and when."""
