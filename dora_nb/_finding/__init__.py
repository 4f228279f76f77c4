"""What joins searches and statistics: the core, the related columns, segments, significance."""
