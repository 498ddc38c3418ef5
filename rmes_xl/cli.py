"""The command line. Exit status 0, or 2 with a one-line reason."""

import json
import signal
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer

from rmes_xl import __version__, checks
from rmes_xl.errors import Message, RmesError
from rmes_xl.language import LANGUAGES, current, say, speaking, words
from rmes_xl.output import check_output, whole_file

_LISTED = 10  # groups in the printed summary
_DECIMALS = {"point": ".", "comma": ",", ".": ".", ",": ","}


def _help(key: str) -> str:
    return words("commands", key)


def _option(name: str, *more: str, panel: str | None = None) -> Any:
    shown = panel and _help(f"panel_{panel}")
    return typer.Option(f"--{name}", *more, help=_help(name), rich_help_panel=shown, show_default=False)


Output = Annotated[Path | None, _option("output", "-o")]
Language = Annotated[str | None, _option("lang")]
Force = Annotated[bool, _option("force")]

app = typer.Typer(help=_help("app"), add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)


def _tell(message: Message | str, error: bool = False) -> None:
    """One line of plain text, whatever control characters a file's names hold."""
    typer.echo("".join(c if c.isprintable() else " " for c in str(message)), err=error)


@contextmanager
def _command(language: str | None) -> Iterator[None]:
    with speaking(language if language in LANGUAGES else None):
        try:
            checks.option(language or current(), "--lang", LANGUAGES)
            yield
        except (RmesError, OSError) as error:
            system = isinstance(error, OSError)
            _tell(f"rmes-xl: {Message('system_error', detail=str(error)) if system else error}", error=True)
            raise typer.Exit(2) from None


def _show_version(asked: bool) -> None:
    if asked:
        _tell(f"rmes-xl {__version__}")
        raise typer.Exit


@app.callback()
def _main(
    version: Annotated[bool, typer.Option("--version", help=_help("version"), callback=_show_version)] = False,
) -> None:
    """Holds --version."""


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


@app.command(help=_help("report"))
def report(
    file: Annotated[Path, typer.Argument(help=_help("file"), show_default=False)],
    output: Output = None,
    lang: Language = None,
    as_json: Annotated[bool, _option("json")] = False,
    force: Force = False,
    method: Annotated[str, _option("method", panel="plan")] = "rry",
    reliability: Annotated[float, _option("reliability", panel="plan")] = 0.9,
    horizon: Annotated[float | None, _option("horizon", panel="plan")] = None,
    cost_planned: Annotated[float | None, _option("cost-planned", panel="plan")] = None,
    cost_failure: Annotated[float | None, _option("cost-failure", panel="plan")] = None,
    details: Annotated[int, _option("details", panel="plan")] = 5,
    layout: Annotated[str | None, _option("layout", panel="file")] = None,
    sheet: Annotated[str | None, _option("sheet", panel="file")] = None,
    encoding: Annotated[str | None, _option("encoding", panel="file")] = None,
    delimiter: Annotated[str | None, _option("delimiter", panel="file")] = None,
    decimal: Annotated[str | None, _option("decimal", panel="file")] = None,
    date_order: Annotated[str | None, _option("date-order", panel="file")] = None,
    time: Annotated[str | None, _option("time", panel="columns")] = None,
    status: Annotated[str | None, _option("status", panel="columns")] = None,
    count: Annotated[str | None, _option("count", panel="columns")] = None,
    group: Annotated[str | None, _option("group", panel="columns")] = None,
    mode: Annotated[str | None, _option("mode", panel="columns")] = None,
    lower: Annotated[str | None, _option("lower", panel="columns")] = None,
    upper: Annotated[str | None, _option("upper", panel="columns")] = None,
    failed_at: Annotated[str | None, _option("failed-at", panel="columns")] = None,
    restored_at: Annotated[str | None, _option("restored-at", panel="columns")] = None,
    start: Annotated[str | None, _option("start", panel="log")] = None,
    end: Annotated[str | None, _option("end", panel="log")] = None,
    usage: Annotated[float, _option("usage", panel="log")] = 1.0,
    ignore_downtime: Annotated[bool, _option("ignore-downtime", panel="log")] = False,
    keep_duplicates: Annotated[bool, _option("keep-duplicates", panel="log")] = False,
) -> None:
    from rmes_xl.plan.analysis import analyse
    from rmes_xl.plan.findings import PlanOptions
    from rmes_xl.reading.options import ROLES, ReadOptions
    from rmes_xl.reading.source import check_file, read_file

    with _command(lang):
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
                _tell(line)
            _tell(Message("written", path=str(target)))


def _write_template(target: Path) -> None:
    from rmes_xl.books.template import template_book
    from rmes_xl.books.writer import write_book

    with whole_file(target) as partial:
        write_book(template_book(), partial)


@app.command(help=_help("template"))
def template(output: Output = None, lang: Language = None, force: Force = False) -> None:
    with _command(lang):
        target = output or Path(f"rmes-xl-{current()}.xlsm")
        check_output(target, (".xlsm", ".xlsx"), force)
        _write_template(target)
        _tell(Message("written", path=str(target)))


@app.command(help=_help("install"))
def install(lang: Language = None) -> None:
    from rmes_xl.hosts.excel import setup

    with _command(lang):
        _tell(Message("installed", path=str(setup.install(current()))))


@app.command(help=_help("uninstall"))
def uninstall(lang: Language = None) -> None:
    from rmes_xl.hosts.excel import setup

    with _command(lang):
        setup.uninstall()
        _tell(Message("uninstalled"))


@app.command(help=_help("doctor"))
def doctor(lang: Language = None, calc: Annotated[bool, _option("calc")] = False) -> None:
    from rmes_xl.hosts.doctor import check_calc, check_excel

    with _command(lang):
        if sys.platform != "win32":
            _tell(Message("windows_only"))
        for check in check_calc() if calc or sys.platform != "win32" else check_excel():
            detail = f": {check.detail}" if check.detail else ""
            _tell(f"[{Message('passed' if check.passed else 'not_passed')}] {check.link}{detail}")
            if not check.passed:
                raise typer.Exit(2)


@app.command("open", help=_help("open"))
def open_book(
    book: Annotated[Path | None, typer.Argument(help=_help("book"), show_default=False)] = None, lang: Language = None
) -> None:
    from rmes_xl.hosts.calc.commands import open_live, require_window

    with _command(lang), tempfile.TemporaryDirectory(prefix="rmes-xl-") as scratch:
        require_window()
        folder = book.parent if book else Path()
        if book is None:
            _write_template(book := Path(scratch, f"rmes-xl-{current()}.xlsm"))
        open_live(book, folder, _tell)


@app.command(help=_help("recalc"))
def recalc(
    book: Annotated[Path, typer.Argument(help=_help("book"), show_default=False)],
    output: Annotated[Path, _option("output", "-o")],
    lang: Language = None,
    force: Force = False,
) -> None:
    from rmes_xl.hosts.calc.commands import recalculate

    with _command(lang):
        check_output(output, (".xlsx", ".pdf"), force, book)
        errors = recalculate(book, output)
        _tell(Message("written", path=str(output)))
        # A hidden feed holds #N/A wherever a chart needs a gap.
        listed = [error for error in errors if error["code"] != "#N/A" or not error["hidden"]]
        for error in listed:
            _tell(f"{error['place']}: {error['code']} {error['reason']}", error=True)
        if listed:
            raise RmesError("cells_in_error", count=len(listed))


def _interrupt(*_: object) -> None:
    raise KeyboardInterrupt


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # a console's code page may lack a letter of some name
            stream.reconfigure(errors="replace")
    for name in ("SIGTERM", "SIGHUP"):  # so that these clean up as Ctrl-C does
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), _interrupt)
    try:
        sys.exit(app(prog_name="rmes-xl", standalone_mode=False))
    except typer.Abort:
        sys.exit(130)
    except Exception as error:
        if not hasattr(error, "format_message"):  # Typer does not export the class of its usage errors
            raise
        if detail := error.format_message():
            _tell(f"rmes-xl: {Message('usage_error', detail=detail)}", error=True)
        sys.exit(2)
