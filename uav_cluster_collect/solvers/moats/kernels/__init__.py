"""The compiled loops of the bound."""
