"""Once sheets are added, removed or moved, Calc's charts no longer hear of changes in their cells."""

from __future__ import annotations

import unohelper
from com.sun.star.util import XModifyListener

from .values import Uno


class ChartLinks(unohelper.Base, XModifyListener):
    def __init__(self, model: Uno) -> None:
        self._model, self._sheets = model, model.Sheets
        self._order, self._broken = self._sheets.getElementNames(), False
        model.addModifyListener(self)

    def modified(self, event: Uno) -> None:
        # Only noted here: Calc may be in the middle of the change.
        if (order := self._sheets.getElementNames()) != self._order:
            self._order, self._broken = order, True

    def disposing(self, event: Uno) -> None:
        pass

    def mend(self) -> None:
        """Link every chart to its cells anew, if the sheets have changed."""
        self.modified(None)
        if self._broken:
            self._broken = False
            for sheet in self._sheets:
                for chart in sheet.Charts:
                    _relink(chart.getEmbeddedObject())


def _relink(chart: Uno) -> None:
    provider = chart.getDataProvider()
    for series in chart.getUsedData().getDataSequences():
        for old, replace in ((series.getValues(), series.setValues), (series.getLabel(), series.setLabel)):
            cells = old.getSourceRangeRepresentation() if old else ""
            if cells.startswith("$"):  # anything else is a fixed text, or a range that was deleted
                new = provider.createDataSequenceByRangeRepresentation(cells)
                new.Role, new.IncludeHiddenCells = old.Role, old.IncludeHiddenCells
                replace(new)
    chart.setModified(True)  # has it drawn again
