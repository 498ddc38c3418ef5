"""The report command."""

import json
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any, TypeVar

import typer

from rmes_xl.cli.common import Force, Language, Output, busy, command, help_on, option, tell
from rmes_xl.errors import Message
from rmes_xl.garbage import without_collection
from rmes_xl.language import addressing, say
from rmes_xl.output import check_output, whole_file

T = TypeVar("T")

_READABLE = 200  # groups, beyond which only a program will read the JSON
_WORDED = ("method", "layout", "date-order", "downtime-unit", "decimal", "delimiter")


def _with_progress(groups: list[T]) -> Iterable[T]:
    if len(groups) < 20 or not sys.stderr.isatty():
        return groups
    from rich.console import Console
    from rich.progress import track

    return track(groups, say(Message("analysing")), console=Console(stderr=True), transient=True)


def _token(flag: str, typed: str) -> str:
    """An option may be typed in Spanish. A delimiter may be the character itself."""
    from rmes_xl.udfs.runtime.synonyms import token_for

    return token_for(typed, flag) if flag in _WORDED and len(typed) > 1 else typed


def report(
    context: typer.Context,
    file: Annotated[list[Path], typer.Argument(help=help_on("file"), show_default=False)],
    output: Output = None,
    lang: Language = None,
    as_json: Annotated[bool, option("json")] = False,
    force: Force = False,
    like: Annotated[Path | None, option("like")] = None,
    review: Annotated[bool, option("review")] = False,
    method: Annotated[str | None, option("method", panel="plan")] = None,
    reliability: Annotated[float | None, option("reliability", panel="plan")] = None,
    horizon: Annotated[float | None, option("horizon", panel="plan")] = None,
    cost_planned: Annotated[float | None, option("cost-planned", panel="plan")] = None,
    cost_failure: Annotated[float | None, option("cost-failure", panel="plan")] = None,
    costs: Annotated[Path | None, option("costs", panel="plan")] = None,
    details: Annotated[int | None, option("details", panel="plan")] = None,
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
    name: Annotated[str | None, option("name", panel="columns")] = None,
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
    meter: Annotated[str | None, option("meter", panel="columns")] = None,
    text: Annotated[str | None, option("text", panel="columns")] = None,
    parts: Annotated[str | None, option("parts", panel="log")] = None,
    failure_kinds: Annotated[str | None, option("failure-kinds", panel="log")] = None,
    renewal_kinds: Annotated[str | None, option("renewal-kinds", panel="log")] = None,
    downtime_unit: Annotated[str | None, option("downtime-unit", panel="log")] = None,
    shortest_stop: Annotated[float | None, option("shortest-stop", panel="log")] = None,
    start: Annotated[str | None, option("start", panel="log")] = None,
    end: Annotated[str | None, option("end", panel="log")] = None,
    usage: Annotated[float | None, option("usage", panel="log")] = None,
    ignore_downtime: Annotated[bool, option("ignore-downtime", panel="log")] = False,
    keep_duplicates: Annotated[bool, option("keep-duplicates", panel="log")] = False,
    replacements: Annotated[str | None, option("replacements", panel="second")] = None,
    replacements_sheet: Annotated[str | None, option("replacements-sheet", panel="second")] = None,
    replacements_group: Annotated[str | None, option("replacements-group", panel="second")] = None,
    replacements_at: Annotated[str | None, option("replacements-at", panel="second")] = None,
    replacements_component: Annotated[str | None, option("replacements-component", panel="second")] = None,
) -> None:
    from rmes_xl.cli.brief import in_brief
    from rmes_xl.cli.conversation import read_asking
    from rmes_xl.planning.options import PlanOptions
    from rmes_xl.planning.plan import make_plan
    from rmes_xl.reading.options import FLAGS
    from rmes_xl.reading.recipe import PLAN_FLAGS, Recipe
    from rmes_xl.reading.source import check_file, read_costs, read_recipe

    def typed(flag: str) -> Any:
        """None for a flag that was not typed."""
        value = context.params[flag.replace("-", "_")]
        if value is False or value == ():
            return None
        return _token(flag, value) if isinstance(value, str) else value

    with command(lang), addressing("report"), without_collection():
        inputs = [*file, *(Path(path) for path in (costs, like, replacements, parts) if path)]
        for path in inputs:
            check_file(path)
        target = output or (None if as_json else Path(say(Message("report_name", stem=file[-1].stem))))
        if target:
            check_output(target, (".xlsm", ".xlsx"), force, *inputs)
        recipe = read_recipe(like) if like else Recipe()
        reading = recipe.reading
        for flag in FLAGS:
            reading = reading.given(flag, typed(flag))
        plan_flags = recipe.plan_with({flag: typed(flag) for flag in PLAN_FLAGS})
        options = PlanOptions.of(plan_flags, read_costs(costs) if costs else recipe.costs, recipe.results)
        plan = make_plan(read_asking(file, reading), options, _with_progress)
        if target:
            from rmes_xl.books.report import report_book
            from rmes_xl.books.writer import write_book

            with busy(), whole_file(target) as partial:
                write_book(report_book(plan, live=partial.suffix == ".xlsm"), partial)
        if as_json:
            indent = 1 if len(plan.findings) <= _READABLE else None  # indenting is several times slower
            typer.echo(json.dumps(plan.to_json(), indent=indent, allow_nan=False))
        else:
            for line in in_brief(plan):
                tell(line)
            tell(Message("written", path=str(target)))
