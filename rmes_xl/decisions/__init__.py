"""When to replace or overhaul, how many spares to hold, and when to stop testing."""
