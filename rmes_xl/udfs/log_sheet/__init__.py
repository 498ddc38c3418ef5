"""From a pasted export and the user's entries to the tables behind a workbook's sheets.

`plant` answers LOG_BOOK, for the plant's workbook. `board`, `entries` and `parts` answer LOG_SHEET, which saved
templates call. `reading`, `setup`, `planned` and `results` serve both.
"""
