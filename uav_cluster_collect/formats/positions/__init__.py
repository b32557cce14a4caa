"""Reading the files that list places, one format a module."""
