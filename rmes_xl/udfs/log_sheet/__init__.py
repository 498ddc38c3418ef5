"""LOG_SHEET: from a pasted export and the user's entries to the one table behind the log sheets."""
