"""LOG_BOOK: the tables behind the plant's workbook, whose entries go by name."""
