"""The working sheets. The template has one of each, and a report one for each of its worst groups."""
