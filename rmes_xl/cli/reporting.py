"""The report command."""

import gc
import json
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from rmes_xl import checks
from rmes_xl.cli.asking import ask, can_ask, show_command
from rmes_xl.cli.common import Force, Language, Output, command, help_on, option, tell
from rmes_xl.errors import Message
from rmes_xl.language import addressing, say
from rmes_xl.output import check_output, whole_file
from rmes_xl.reading.questions import OpenQuestionsError

if TYPE_CHECKING:
    from rmes_xl.reading.dataset import Dataset
    from rmes_xl.reading.options import ReadOptions

_READABLE = 200  # groups, beyond which only a program will read the JSON
_WORDED = ("method", "layout", "date-order", "downtime-unit", "decimal", "delimiter")


def _with_progress(groups: list[Any]) -> Iterable[Any]:
    if len(groups) < 20 or not sys.stderr.isatty():
        return groups
    from rich.console import Console
    from rich.progress import track

    return track(groups, say(Message("analysing")), console=Console(stderr=True), transient=True)


@contextmanager
def _busy() -> Iterator[None]:
    """A spinner, on a terminal only, for a step whose length is unknown."""
    if not sys.stderr.isatty():
        yield
        return
    from rich.console import Console

    with Console(stderr=True).status(say(Message("working"))):
        yield


@contextmanager
def _without_collection() -> Iterator[None]:
    """A long log is a million objects with no cycle among them, which the collector would search again and again."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _token(flag: str, typed: Any) -> Any:
    """An option may be typed in Spanish. A delimiter may be the character itself."""
    from rmes_xl.udfs.synonyms import token_for

    return token_for(typed, flag) if flag in _WORDED and typed is not None and len(typed) > 1 else typed


def _read(file: Path, options: "ReadOptions") -> "Dataset":
    """In a terminal, ask until the file has one reading. An answer may settle later questions, so each comes alone."""
    from rmes_xl.reading.source import read_file

    answers: list[tuple[str, str]] = []
    while True:
        try:
            with _busy():
                data = read_file(file, options)
            if not data.doubts or not can_ask():
                break
            question = data.doubts[0]
        except OpenQuestionsError as error:
            if not can_ask():
                raise
            question = error.questions[0]
        answers.append((question.flag, ask(question)))
        options = options.given(*answers[-1])
    if answers:
        show_command(answers)
    return data


def report(
    context: typer.Context,
    file: Annotated[Path, typer.Argument(help=help_on("file"), show_default=False)],
    output: Output = None,
    lang: Language = None,
    as_json: Annotated[bool, option("json")] = False,
    force: Force = False,
    method: Annotated[str | None, option("method", panel="plan")] = None,
    reliability: Annotated[float, option("reliability", panel="plan")] = 0.9,
    horizon: Annotated[float | None, option("horizon", panel="plan")] = None,
    cost_planned: Annotated[float | None, option("cost-planned", panel="plan")] = None,
    cost_failure: Annotated[float | None, option("cost-failure", panel="plan")] = None,
    costs: Annotated[Path | None, option("costs", panel="plan")] = None,
    details: Annotated[int, option("details", panel="plan")] = 5,
    layout: Annotated[str | None, option("layout", panel="file")] = None,
    sheet: Annotated[str | None, option("sheet", panel="file")] = None,
    encoding: Annotated[str | None, option("encoding", panel="file")] = None,
    delimiter: Annotated[str | None, option("delimiter", panel="file")] = None,
    decimal: Annotated[str | None, option("decimal", panel="file")] = None,
    date_order: Annotated[str | None, option("date-order", panel="file")] = None,
    where: Annotated[list[str] | None, option("where", panel="file")] = None,
    time: Annotated[str | None, option("time", panel="columns")] = None,
    status: Annotated[str | None, option("status", panel="columns")] = None,
    count: Annotated[str | None, option("count", panel="columns")] = None,
    entry: Annotated[str | None, option("entry", panel="columns")] = None,
    group: Annotated[str | None, option("group", panel="columns")] = None,
    mode: Annotated[str | None, option("mode", panel="columns")] = None,
    lower: Annotated[str | None, option("lower", panel="columns")] = None,
    upper: Annotated[str | None, option("upper", panel="columns")] = None,
    installed: Annotated[str | None, option("installed", panel="columns")] = None,
    removed: Annotated[str | None, option("removed", panel="columns")] = None,
    failed_at: Annotated[str | None, option("failed-at", panel="columns")] = None,
    restored_at: Annotated[str | None, option("restored-at", panel="columns")] = None,
    failed_at_clock: Annotated[str | None, option("failed-at-clock", panel="columns")] = None,
    restored_at_clock: Annotated[str | None, option("restored-at-clock", panel="columns")] = None,
    downtime: Annotated[str | None, option("downtime", panel="columns")] = None,
    kind: Annotated[str | None, option("kind", panel="columns")] = None,
    action: Annotated[str | None, option("action", panel="columns")] = None,
    component: Annotated[str | None, option("component", panel="columns")] = None,
    family: Annotated[str | None, option("family", panel="columns")] = None,
    cost: Annotated[str | None, option("cost", panel="columns")] = None,
    failure_kinds: Annotated[str | None, option("failure-kinds", panel="log")] = None,
    renewal_kinds: Annotated[str | None, option("renewal-kinds", panel="log")] = None,
    downtime_unit: Annotated[str | None, option("downtime-unit", panel="log")] = None,
    start: Annotated[str | None, option("start", panel="log")] = None,
    end: Annotated[str | None, option("end", panel="log")] = None,
    usage: Annotated[float, option("usage", panel="log")] = 1.0,
    ignore_downtime: Annotated[bool, option("ignore-downtime", panel="log")] = False,
    keep_duplicates: Annotated[bool, option("keep-duplicates", panel="log")] = False,
) -> None:
    from rmes_xl.cli.brief import in_brief
    from rmes_xl.planning.options import PlanOptions
    from rmes_xl.planning.plan import make_plan
    from rmes_xl.reading.options import FLAGS, ReadOptions
    from rmes_xl.reading.source import check_file, read_costs

    with command(lang), addressing("report"), _without_collection():
        check_file(file)
        target = output or (None if as_json else Path(say(Message("report_name", stem=file.stem))))
        if target:
            check_output(target, (".xlsm", ".xlsx"), force, file)
            check_output(target, (".xlsm", ".xlsx"), force, costs)
        reading = ReadOptions()
        for flag in FLAGS:
            reading = reading.given(flag, _token(flag, context.params[flag.replace("-", "_")]))
        table = read_costs(costs) if costs else {}
        options = PlanOptions(_token("method", method), reliability, horizon, cost_planned, cost_failure, table)
        checks.whole(details, "--details")
        plan = make_plan(_read(file, reading), options, _with_progress)
        if target:
            from rmes_xl.books.report import report_book
            from rmes_xl.books.writer import write_book

            with _busy(), whole_file(target) as partial:
                write_book(report_book(plan, details, live=partial.suffix == ".xlsm"), partial)
        if as_json:
            indent = 1 if len(plan.findings) <= _READABLE else None  # indenting is several times slower
            typer.echo(json.dumps(plan.to_json(), indent=indent, allow_nan=False))
        else:
            for line in in_brief(plan):
                tell(line)
            tell(Message("written", path=str(target)))
