"""Look inside a written workbook."""

import math
import re
import subprocess
import zipfile

import openpyxl

NUMBER = rb"-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?"
STORED_NUMBER = re.compile(rb"(?:(?<=<v>)|(?<=<c:v>))" + NUMBER + rb"(?=<)")  # in a cell, or in a chart's copy of it


def stored(path):
    """Each sheet's values, as a colleague with no Python sees them."""
    book = openpyxl.load_workbook(path, data_only=True, read_only=True)
    values = {
        sheet.title: [list(row) for row in sheet.iter_rows(min_row=1, min_col=1, values_only=True)] for sheet in book
    }
    book.close()
    return values


def parts(path):
    with zipfile.ZipFile(path) as package:
        return {name: package.read(name) for name in package.namelist()}


def with_wrong_values(path, target):
    """A copy whose formulas store a wrong number, so that a right one proves a recalculation."""
    with zipfile.ZipFile(target, "w") as package:
        for name, content in parts(path).items():
            package.writestr(name, re.sub(rb"</f><v>" + NUMBER + rb"</v>", b"</f><v>-12345</v>", content))
    return target


def same(a, b, rel=1e-7):
    numeric = all(isinstance(value, int | float) for value in (a, b))
    return math.isclose(a, b, rel_tol=rel, abs_tol=1e-12) if numeric else a == b


def changed_parts(one, other):
    """The parts that differ between two workbooks, but for last digits, which depend on the processor."""

    def alike(a, b):
        numbers = zip(STORED_NUMBER.findall(a), STORED_NUMBER.findall(b))
        return STORED_NUMBER.split(a) == STORED_NUMBER.split(b) and all(same(float(x), float(y)) for x, y in numbers)

    first, second = parts(one), parts(other)
    unpaired = first.keys() ^ second.keys()
    return [name for name in first | second if name in unpaired or not alike(first[name], second[name])]


def differences(one, other, skip=(), rel=1e-7):
    """Cells that differ between two {sheet: rows}."""

    def cells(book):
        return {
            (name, r + 1, c + 1): value
            for name, rows in book.items()
            if name.lstrip("_") not in skip
            for r, row in enumerate(rows)
            for c, value in enumerate(row)
            if value not in (None, "")
        }

    first, second = cells(one), cells(other)
    return [
        (key, first.get(key), second.get(key))
        for key in sorted(first | second)
        if not same(first.get(key), second.get(key), rel)
    ]


def beside(rows, label, skip=0):
    """The values to the right of a label."""
    row = [row for row in rows if label in row][skip]
    start = row.index(label) + 1
    return [cell for cell in row[start : start + 3] if cell not in (None, "")]


def saved_by_calc(office, path, suffix):
    profile, folder = f"-env:UserInstallation={(path.parent / 'profile').as_uri()}", path.parent / "saved"
    command = [office.program, profile, "--headless", "--convert-to", suffix, "--outdir", folder, path]
    subprocess.run(command, check=True, capture_output=True)
    return folder / f"{path.stem}.{suffix}"
