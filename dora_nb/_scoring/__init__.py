"""Groups of rows, the chance correction, the score and its bounds."""
