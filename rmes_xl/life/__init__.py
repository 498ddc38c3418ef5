"""Lives of parts that are replaced, not repaired."""
