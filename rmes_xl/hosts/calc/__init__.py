"""LibreOffice Calc: the wrappers of udfs.bas run in its Basic, and call back into this process."""
