"""A workbook described in memory and calculated, and the pieces that write it. It knows none of our books."""
