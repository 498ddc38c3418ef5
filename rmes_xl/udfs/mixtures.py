"""Formulas for lives of more than one kind."""

from __future__ import annotations

import math
from collections.abc import Hashable

from rmes_xl.errors import InputError, Message
from rmes_xl.language import say_all
from rmes_xl.life.fitting import METHODS
from rmes_xl.life.mixtures.curves import MODELS, WeibullMix, has_second
from rmes_xl.life.mixtures.fitting import fit_mixture
from rmes_xl.life.mixtures.modes import ModeFit, fit_modes
from rmes_xl.reading.cells.column import Column, read_labels
from rmes_xl.reading.cells.headers import says_nothing
from rmes_xl.reading.cells.ranges import Rows
from rmes_xl.reading.cells.status import meaning
from rmes_xl.reading.cells.text import is_blank, shown
from rmes_xl.udfs.runtime.answers import MISSING, cell_value, fields, labelled
from rmes_xl.udfs.runtime.arguments import choice, each, number, optional_number, word
from rmes_xl.udfs.runtime.cache import shared
from rmes_xl.udfs.runtime.declare import Answer, Cells, formula


# Ten units have no defective fraction, so this is their one Weibull by maximum likelihood.
@formula(
    'ex_times,ex_status,"beta1","defective"',
    7.41934,
    table=True,
    choices={
        "output": "share beta1 alpha1 beta2 alpha2 b10 loglik aicc note mttf aicc_single verdict table",
        "model": MODELS,
    },
)
def WEIBULL_MIX(
    times: Cells, status: Cells = None, output: Cells = None, model: Cells = None, counts: Cells = None
) -> Answer:
    name = choice(model, "model", "mixture")
    with Rows(times=times, status=status, counts=counts) as rows:
        fit = shared(fit_mixture, rows.numbers("times"), rows.failed(), rows.counts(), model=name)
    values = fields(fit, "share beta1 alpha1 beta2 alpha2 b10 loglik aicc")
    more = fields(fit, "mttf aicc_single verdict")
    return labelled(word(output, "output"), values, lambda: [*fit.notes, *rows.notes()], more=more)


@formula(
    "100,0.3,1,50,2,200",
    0.3 * math.exp(-2) + 0.7 * math.exp(-0.25),
    choices={"model": MODELS, "output": "r pdf hazard"},
)
def WEIBULL_MIX_R(
    t: Cells, share: Cells, beta1: Cells, alpha1: Cells, beta2: Cells = None, alpha2: Cells = None,
    model: Cells = None, output: Cells = None,
) -> Answer:  # fmt: skip
    name = choice(model, "model", "mixture")
    # What a model lacks is not read: WEIBULL_MIX leaves #N/A in those cells.
    part = None if name == "competing" else number(share, "share")
    shape = scale = None
    if has_second(name, part):
        shape, scale = optional_number(beta2, "beta2"), optional_number(alpha2, "alpha2")
    mix = WeibullMix(part, number(beta1, "beta1"), number(alpha1, "alpha1"), shape, scale, name)
    curves = {"r": mix.reliability, "pdf": mix.density, "hazard": mix.hazard}
    return each(t, "t", curves[choice(output, "output", "r")])


@formula(
    "ex_times,ex_status",
    7.41934,
    table=True,
    pick=(2, 3),
    choices={"output": "mttf b10 loglik note table", "method": METHODS},
)
def MODES_FIT(times: Cells, modes: Cells, output: Cells = None, counts: Cells = None, method: Cells = None) -> Answer:
    with Rows(times=times, modes=modes, counts=counts) as rows:
        if "modes" not in rows.columns:
            raise InputError("modes_blank")
        labels, notes = _read_modes(rows.columns["modes"])
        notes += rows.notes()
        unit = shared(fit_modes, rows.numbers("times"), labels, rows.counts(), method=word(method, "method", "mle"))
    if (key := word(output, "output")) not in ("", "table"):
        return labelled(key, fields(unit, "mttf b10 loglik"), lambda: notes + _notes_by_mode(unit.modes))
    table: list[list[object]] = [["mode", "failures", "beta", "alpha", "b10", "note"]]
    for mode in unit.modes:
        figures = map(cell_value, (mode.fit.beta, mode.fit.alpha, mode.fit.b10)) if mode.fit else [MISSING] * 3
        table.append([mode.mode, mode.failures, *figures, say_all([*mode.notes, *notes])])
        notes = []  # those on the reading are said once
    return table


def _notes_by_mode(modes: list[ModeFit]) -> list[Message]:
    return [Message("mode_says", mode=shown(mode.mode), said=note) for mode in modes for note in mode.notes]


def _read_modes(column: Column) -> tuple[list[Hashable], list[Message]]:
    """None for a suspension: a blank, or a word for one. A lone letter among other letters is a mode's code."""
    typed = [cell for cell in dict.fromkeys(column.cells) if not is_blank(cell)]
    lettered = any(len(shown(cell)) == 1 and shown(cell).isalpha() and meaning(cell) is None for cell in typed)
    running = [cell for cell in typed if meaning(cell) == "suspension" or says_nothing(cell) or shown(cell) == "0"]
    if lettered:
        running = [cell for cell in running if len(shown(cell)) > 1 or not shown(cell).isalpha()]
    rows = [k for k, cell in enumerate(column.cells) if not is_blank(cell) and cell not in running]
    numbers = column.rows and [column.rows[k] for k in rows]
    names, merged = read_labels(Column("modes", [column.cells[k] for k in rows], numbers))
    labels = dict(zip(rows, names))
    notes = [Message("names_merged", kept=shown(kept), others=others) for kept, others in merged.items()]
    if running:
        notes.append(Message("modes_as_suspensions", words=list(map(shown, running))))
    return [labels.get(k) for k in range(len(column.cells))], notes
