"""Groups of rows, the chance correction, and exact scores."""
