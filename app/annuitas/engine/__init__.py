"""The mathematics: frozen values and arrays in, values out."""
