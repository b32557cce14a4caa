"""Branch and cut on SCIP. Importing a module of it raises `ImportError` where SCIP is missing."""
