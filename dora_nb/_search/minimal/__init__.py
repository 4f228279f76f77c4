"""Every minimal dependency of a table. docs/dependencies.md proves what is skipped."""
