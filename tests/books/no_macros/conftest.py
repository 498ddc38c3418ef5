import shutil

import pytest

from rmes_xl.books.engine.model import text
from tests.books.no_macros.pages import Page, shipped
from tests.support.bare import bare_calc


@pytest.fixture(scope="package")
def bare(office):
    with bare_calc(office) as ask:
        yield ask


@pytest.fixture(scope="module")
def page(bare, tmp_path_factory):
    """Gives a sheet of the English workbook, by the key of its name."""
    path = shutil.copyfile(shipped("en"), tmp_path_factory.mktemp("plain") / "book.xlsx")
    bare("load", path.as_uri())
    return lambda key: Page(bare, text(key))
