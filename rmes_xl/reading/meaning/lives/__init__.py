"""The meaning of a list of lives, of inspections or of change-outs."""
