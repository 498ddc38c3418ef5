"""Runs in LibreOffice's Python, and imports nothing of ours: one JSON request a line in, one answer out."""

import json
import os
import subprocess
import sys
import time

import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException


def connect(pipe):
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstanceWithContext("com.sun.star.bridge.UnoUrlResolver", local)
    for _ in range(600):
        try:
            context = resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
            return context.ServiceManager.createInstanceWithContext("com.sun.star.frame.Desktop", context)
        except NoConnectException:
            time.sleep(0.1)
    raise TimeoutError("LibreOffice did not start")


class Driver:
    def __init__(self, desktop):
        self.desktop, self.book = desktop, None

    def load(self, url):
        if self.book:
            self.book.close(True)
        self.book = self.desktop.loadComponentFromURL(url, "_blank", 0, (PropertyValue("Hidden", 0, True, 0),))

    def recalculate(self):
        self.book.calculateAll()

    def _range(self, sheet, cells):
        page = self.book.Sheets.getByName(sheet)
        if cells:
            return page.getCellRangeByName(cells)
        cursor = page.createCursor()
        cursor.gotoEndOfUsedArea(True)
        return cursor

    def read(self, sheet, cells):
        """An error is None."""
        return self._range(sheet, cells).getDataArray()

    def write(self, sheet, cells, rows):
        """From the first cell of a range or a name. None empties a cell, and a text that starts with = is a formula."""
        at = self._range(sheet, cells).RangeAddress
        page, left, top = self.book.Sheets.getByName(sheet), at.StartColumn, at.StartRow
        target = page.getCellRangeByPosition(left, top, left + len(rows[0]) - 1, top + len(rows) - 1)
        target.setFormulaArray([[typed(cell) for cell in row] for row in rows])

    def clear(self, sheet, cells):
        self._range(sheet, cells).clearContents(1 | 2 | 4 | 16)

    def time_edit(self, sheet, cell, value):
        """Seconds to change a cell and bring every formula that depends on it up to date."""
        start = time.perf_counter()
        self._range(sheet, cell).setValue(value)
        self.book.calculate()
        for name in self.book.Sheets.ElementNames:
            self._range(name, "").queryFormulaCells(4)  # looking for errors calculates whatever is pending
        return time.perf_counter() - start

    def export(self, url):
        self.book.storeToURL(url, (PropertyValue("FilterName", 0, "calc_pdf_Export", 0),))


def typed(cell):
    if isinstance(cell, str):
        return cell if cell.startswith("=") else "'" + cell
    return "" if cell is None else repr(cell)


def main(program, profile):
    pipe = f"bare{os.getpid()}"
    options = ["--headless", "--norestore", f"-env:UserInstallation={profile}", f"--accept=pipe,name={pipe};urp;"]
    office = subprocess.Popen([program, *options], stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL)
    driver = Driver(connect(pipe))
    try:
        for line in sys.stdin:
            command, *arguments = json.loads(line)
            print(json.dumps(getattr(driver, command)(*arguments)), flush=True)
    finally:
        if driver.book:
            driver.book.close(True)
        driver.desktop.terminate()
        office.wait(20)


if __name__ == "__main__":
    main(*sys.argv[1:])
