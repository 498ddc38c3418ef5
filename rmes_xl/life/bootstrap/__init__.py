"""Samples like the user's own, and their refits."""
