"""Results as people read them: sentences, conditions, tables and HTML."""
