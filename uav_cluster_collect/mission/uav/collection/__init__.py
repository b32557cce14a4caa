"""Collecting from the heads: the visits of a tour, the hand-over at each, and the radio."""
