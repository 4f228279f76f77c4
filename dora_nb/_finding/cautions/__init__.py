"""Signs that a finding does not mean what it seems to."""
