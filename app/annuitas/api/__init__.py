"""HTTP: each route parses, authorises and calls one service."""
