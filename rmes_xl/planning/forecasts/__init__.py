"""How many failures each asset of a dated log will have, by methods that are tried on the log's own past."""
