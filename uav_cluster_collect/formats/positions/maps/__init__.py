"""Points and polygons from the files of maps, GIS programs and GPS receivers."""
