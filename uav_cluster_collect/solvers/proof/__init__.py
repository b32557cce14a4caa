"""Branch and cut on SCIP. Importing `prove` raises `ImportError` where SCIP is missing."""
