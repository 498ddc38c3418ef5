"""A workbook described in memory, calculated, and written."""
