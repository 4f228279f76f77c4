"""The frontier, the top-k, the strategies, and where they run."""
