"""Runs in LibreOffice's Python, so it imports only `uno`, the standard library and itself."""
