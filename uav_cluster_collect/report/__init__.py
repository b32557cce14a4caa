"""Results for people: summaries in words, tables and pictures."""
