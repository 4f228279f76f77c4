"""Every dependency of a table: their store, their rules and violations, and their file."""
