"""The decoder under every reader: bytes to rows or elements, and cells to numbers and dates."""
