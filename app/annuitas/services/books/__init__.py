"""A book of policies in force, valued a column at a time."""
