"""Positions in rows and columns: CSV, its relatives, and Excel."""
