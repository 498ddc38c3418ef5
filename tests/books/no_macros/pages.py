"""A sheet of the workbook with no macros, used by its labels as a person would."""

from itertools import zip_longest

from rmes_xl.books.engine.model import text
from rmes_xl.language import catalogue
from rmes_xl.reading.cells.text import column_letter
from tests.support import ROOT
from tests.support.books import beside

DASH = "—"


def shipped(language):
    return ROOT / "workbook" / catalogue(language, "books")["plain_file"]


class Page:
    def __init__(self, ask, name):
        self.ask, self.name, self.rows = ask, name, []

    def paste(self, times, status=(), clear=True):
        if clear:
            self.ask("clear", self.name, "A2:C700")
        if len(times):
            self.ask("write", self.name, "A2", list(zip_longest(times, status)))
        return self.look()

    def enter(self, **values):
        """Type each value in the yellow cell beside the label with that key."""
        rows = self.rows or self.look().rows
        for key, value in values.items():
            row = next(k for k, cells in enumerate(rows) if text(key) in cells)
            column = rows[row].index(text(key)) + (2 if key == "sure" else 3)
            self.ask("write", self.name, f"{column_letter(column)}{row + 1}", [[value]])
        return self.look()

    def look(self):
        self.rows = self.ask("read", self.name, "A1:M60")
        assert not any(None in row[2:] for row in self.rows), "a cell shows an error"
        return self

    def row(self, key, skip=0):
        label = text(key)
        cells = [row for row in self.rows if label in row][skip]
        return beside([cells[cells.index(label) :][:4]], label)

    def __getitem__(self, key):
        return self.row(key)[0]

    def named(self, name):
        return self.ask("read", self.name, name)[0][0]

    def says(self, words):
        return any(isinstance(cell, str) and words in cell for row in self.rows for cell in row)

    @property
    def verdict(self):
        return next(cell for cell in self.rows[5][2 if self.rows[0][0] else 1 :] if cell)
