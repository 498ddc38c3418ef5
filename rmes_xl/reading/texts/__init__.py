"""Free text: the part, position and action of a work order, and the table of words that the user edits."""

from rmes_xl.reading.texts.jobs import Job, read_jobs
from rmes_xl.reading.texts.known import naming_parts
from rmes_xl.reading.texts.summary import Tagging, WordRow, word_table

__all__ = ["Job", "Tagging", "WordRow", "naming_parts", "read_jobs", "word_table"]
