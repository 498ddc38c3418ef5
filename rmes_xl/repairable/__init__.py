"""Equipment that is repaired and goes on running."""
