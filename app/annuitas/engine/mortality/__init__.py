"""Tables, laws and lives: from ages to survival."""
