"""From groups of running times to a maintenance plan."""
