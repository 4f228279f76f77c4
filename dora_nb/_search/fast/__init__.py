"""The fast strategy: a schedule hands tasks to workers, and most tasks are compiled dives."""
