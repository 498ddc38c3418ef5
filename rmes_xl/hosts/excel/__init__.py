"""Excel for Windows: connect it to this Python, and check each link."""
