"""From a search's best sets to what is real. To read the code, start at `finding.py`."""
