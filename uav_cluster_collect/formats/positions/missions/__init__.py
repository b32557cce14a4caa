"""Places and fences from the files of ground stations."""
