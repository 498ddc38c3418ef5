"""The report command."""

import json
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer

from rmes_xl import checks
from rmes_xl.cli.common import Force, Language, Output, command, help_on, option, tell
from rmes_xl.errors import Message
from rmes_xl.language import say
from rmes_xl.output import check_output, whole_file

_LISTED = 10  # groups in the printed summary
_DECIMALS = {"point": ".", "comma": ",", ".": ".", ",": ","}


def _with_progress(groups: list[Any]) -> Iterable[Any]:
    if len(groups) < 20 or not sys.stderr.isatty():
        return groups
    from rich.console import Console
    from rich.progress import track

    return track(groups, say(Message("analysing")), console=Console(stderr=True), transient=True)


@contextmanager
def _busy() -> Iterator[None]:
    """A spinner, on a terminal only, for a step whose length is unknown."""
    from rich.console import Console

    with Console(stderr=True, quiet=not sys.stderr.isatty()).status(say(Message("working"))):
        yield


def report(
    file: Annotated[Path, typer.Argument(help=help_on("file"), show_default=False)],
    output: Output = None,
    lang: Language = None,
    as_json: Annotated[bool, option("json")] = False,
    force: Force = False,
    method: Annotated[str, option("method", panel="plan")] = "rry",
    reliability: Annotated[float, option("reliability", panel="plan")] = 0.9,
    horizon: Annotated[float | None, option("horizon", panel="plan")] = None,
    cost_planned: Annotated[float | None, option("cost-planned", panel="plan")] = None,
    cost_failure: Annotated[float | None, option("cost-failure", panel="plan")] = None,
    details: Annotated[int, option("details", panel="plan")] = 5,
    layout: Annotated[str | None, option("layout", panel="file")] = None,
    sheet: Annotated[str | None, option("sheet", panel="file")] = None,
    encoding: Annotated[str | None, option("encoding", panel="file")] = None,
    delimiter: Annotated[str | None, option("delimiter", panel="file")] = None,
    decimal: Annotated[str | None, option("decimal", panel="file")] = None,
    date_order: Annotated[str | None, option("date-order", panel="file")] = None,
    time: Annotated[str | None, option("time", panel="columns")] = None,
    status: Annotated[str | None, option("status", panel="columns")] = None,
    count: Annotated[str | None, option("count", panel="columns")] = None,
    group: Annotated[str | None, option("group", panel="columns")] = None,
    mode: Annotated[str | None, option("mode", panel="columns")] = None,
    lower: Annotated[str | None, option("lower", panel="columns")] = None,
    upper: Annotated[str | None, option("upper", panel="columns")] = None,
    failed_at: Annotated[str | None, option("failed-at", panel="columns")] = None,
    restored_at: Annotated[str | None, option("restored-at", panel="columns")] = None,
    start: Annotated[str | None, option("start", panel="log")] = None,
    end: Annotated[str | None, option("end", panel="log")] = None,
    usage: Annotated[float, option("usage", panel="log")] = 1.0,
    ignore_downtime: Annotated[bool, option("ignore-downtime", panel="log")] = False,
    keep_duplicates: Annotated[bool, option("keep-duplicates", panel="log")] = False,
) -> None:
    from rmes_xl.plan.analysis import analyse
    from rmes_xl.plan.findings import PlanOptions
    from rmes_xl.reading.options import ROLES, ReadOptions
    from rmes_xl.reading.source import check_file, read_file

    with command(lang):
        check_file(file)
        target = output or (None if as_json else Path(say(Message("report_name", stem=file.stem))))
        if target:
            check_output(target, (".xlsm", ".xlsx"), force, file)
        named = zip(ROLES, (time, status, count, group, mode, lower, upper, failed_at, restored_at))
        columns = {role: name for role, name in named if name is not None}
        mark = decimal and _DECIMALS[checks.option(decimal, "--decimal", _DECIMALS)]
        log = start, end, usage, ignore_downtime, keep_duplicates
        reading = ReadOptions(layout, columns, sheet, encoding, delimiter, mark, date_order, *log)
        options = PlanOptions(method.strip().lower(), reliability, horizon, cost_planned, cost_failure)
        checks.whole(details, "--details")
        with _busy():
            data = read_file(file, reading)
        plan = analyse(data, options, _with_progress)
        if target:
            from rmes_xl.books.report import report_book
            from rmes_xl.books.writer import write_book

            with _busy(), whole_file(target) as partial:
                write_book(report_book(plan, details, live=partial.suffix == ".xlsm"), partial)
        if as_json:
            typer.echo(json.dumps(plan.to_json(), indent=1, allow_nan=False))
        else:
            for line in plan.in_brief(_LISTED):
                tell(line)
            tell(Message("written", path=str(target)))
