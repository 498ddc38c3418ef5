"""What one cell or one column holds: numbers, dates and words."""
