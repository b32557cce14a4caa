"""Files in and out. The modules here are what the folders below share."""
