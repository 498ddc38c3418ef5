"""A workbook saved by a released version still works, with the VBA that it carries."""

import re

from oletools.olevba import VBA_Parser

from rmes_xl.hosts.excel.setup import DLLS
from rmes_xl.language import SETTINGS_KEY
from rmes_xl.udfs import FORMULAS
from tests.support import FILES
from tests.support.books import differences, stored, with_wrong_values

SAVED = FILES / "format-1.xlsm"


def test_its_vba_still_finds_what_it_calls():
    code = "".join(module for *_, module in VBA_Parser(str(SAVED)).extract_macros())
    calls = re.findall(r'RmesCall\("(\w+)", Array\((.*?)\), ', code)
    assert len(calls) == 44
    for name, values in calls:
        sent = tuple(re.findall(r"RmesValue\((\w+)\)", values))
        assert FORMULAS[name].parameters[: len(sent)] == sent
    assert set(re.findall(r'XLPyDLLActivateAuto Lib "(.*?)"', code)) == set(DLLS.values())
    assert SETTINGS_KEY.endswith("\\".join(re.search(r'GetSetting\("(.*?)", "(.*?)"', code).groups()))


def test_it_recalculates_to_its_numbers(calc, tmp_path):
    values = stored(SAVED)
    calc.load(with_wrong_values(SAVED, tmp_path / "saved.xlsm"))
    changed = differences(values, {name: calc.read(name) for name in values})
    # A note may be reworded; a number may not move.
    assert [cell for cell in changed if not all(isinstance(value, str) for value in cell[1:])] == []
    assert calc.errors() == []
