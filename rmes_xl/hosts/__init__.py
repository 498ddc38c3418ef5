"""The spreadsheets that run our formulas: Excel for Windows, and LibreOffice Calc."""
