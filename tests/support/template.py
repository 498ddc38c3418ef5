"""Part of the template, which Calc opens and recalculates far sooner than all of it."""

from rmes_xl.books.engine.model import Book, text
from rmes_xl.books.template import template_book
from rmes_xl.books.writer import write_book


def template_part(path, keys):
    """The sheets with these keys, and the hidden ones that serve them."""
    names, whole = {text(f"sheet_{key}") for key in keys}, template_book()
    write_book(Book(whole.title, [sheet for sheet in whole.sheets if sheet.name.lstrip("_") in names]), path)
    return path
