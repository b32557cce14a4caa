"""The mission as one web page, from a bag or from the live graph."""
