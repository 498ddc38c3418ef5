"""The command line. Exit status 0, or 2 with a one-line reason."""

import gc
import signal
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

import typer

from rmes_xl import __version__
from rmes_xl.cli.common import Force, Language, Output, command, help_on, option, tell
from rmes_xl.cli.mistakes import refuse
from rmes_xl.cli.parsing import Command, Program
from rmes_xl.cli.reporting import report
from rmes_xl.errors import InputError, Message, RmesError
from rmes_xl.hosts.checking import Check
from rmes_xl.language import current, words
from rmes_xl.output import check_output, whole_file

# A report makes many objects and few cycles, so searching for them after every 700 is time lost.
_OBJECTS_PER_COLLECTION = 1_000_000

app = typer.Typer(cls=Program, help=help_on("app"), add_completion=False, pretty_exceptions_enable=False)


def _show_version(asked: bool) -> None:
    if asked:
        tell(f"rmes-xl {__version__}")
        raise typer.Exit


@app.callback(invoke_without_command=True)
def _main(
    ctx: typer.Context,
    version: Annotated[bool, typer.Option("--version", help=help_on("version"), callback=_show_version)] = False,
    lang: Language = None,
) -> None:
    """Holds the options that may come before a command."""
    with command(lang):  # refuses an unknown language; `Program` has already chosen a known one
        if ctx.invoked_subcommand is None:
            refuse(Message("usage_missing_command"), ctx)


app.command(cls=Command, help=help_on("report"))(report)


def _write_template(target: Path, plant: bool = False) -> None:
    from rmes_xl.books.template import plant_book, template_book
    from rmes_xl.books.writer import write_book

    with whole_file(target) as partial:
        write_book(plant_book() if plant else template_book(), partial)


def _write_plain(target: Path) -> None:
    from rmes_xl.books.no_macros import write_plain_book

    with whole_file(target) as partial:
        write_plain_book(partial)


@app.command(cls=Command, help=help_on("template"))
def template(
    output: Output = None,
    lang: Language = None,
    force: Force = False,
    no_macros: Annotated[bool, option("no-macros")] = False,
    plant: Annotated[bool, option("plant")] = False,
) -> None:
    with command(lang):
        if no_macros and plant:
            raise InputError("plant_needs_macros")
        if no_macros:
            target = output or Path(words("books", "plain_file"))
            check_output(target, (".xlsx",), force)
            _write_plain(target)
        else:
            name = words("books", "plant_file") if plant else f"rmes-xl-{current()}.xlsm"
            target = output or Path(name)
            check_output(target, (".xlsm", ".xlsx"), force)
            _write_template(target, plant)
        tell(Message("written", path=str(target)))


@app.command(cls=Command, help=help_on("page"))
def page(
    output: Output = None,
    runtime: Annotated[str | None, option("runtime")] = None,
    lang: Language = None,
    force: Force = False,
) -> None:
    from rmes_xl.page.building import NAME, write_page

    with command(lang):
        target = output or Path(NAME)
        check_output(target, (".html", ".htm"), force)
        with whole_file(target) as partial:
            write_page(partial, runtime)
        tell(Message("written", path=str(target)))


def _show_checks(checks: Iterable[Check]) -> None:
    for check in checks:
        tell(str(check))
        if not check.passed:
            raise typer.Exit(2)


@app.command(cls=Command, help=help_on("install"))
def install(lang: Language = None) -> None:
    from rmes_xl.hosts.excel import setup
    from rmes_xl.hosts.excel.doctor import check_excel

    with command(lang):
        tell(Message("files_installed", path=str(setup.install(current()))))
        _show_checks(check_excel())
        tell(Message("install_ready"))


@app.command(cls=Command, help=help_on("uninstall"))
def uninstall(lang: Language = None) -> None:
    from rmes_xl.hosts.excel import setup

    with command(lang):
        setup.uninstall()
        tell(Message("uninstalled"))


@app.command(cls=Command, help=help_on("doctor"))
def doctor(lang: Language = None, calc: Annotated[bool, option("calc")] = False) -> None:
    from rmes_xl.hosts.calc.doctor import check_calc
    from rmes_xl.hosts.excel.doctor import check_excel

    with command(lang):
        if sys.platform != "win32":
            tell(Message("windows_only"))
        _show_checks(check_calc() if calc or sys.platform != "win32" else check_excel())


@app.command("open", cls=Command, help=help_on("open"))
def open_book(
    book: Annotated[Path | None, typer.Argument(help=help_on("book"), show_default=False)] = None, lang: Language = None
) -> None:
    from rmes_xl.hosts.calc.commands import open_live, require_window

    with command(lang), tempfile.TemporaryDirectory(prefix="rmes-xl-") as scratch:
        require_window()
        folder = book.parent if book else Path()
        if book is None:
            _write_template(book := Path(scratch, f"rmes-xl-{current()}.xlsm"))
        open_live(book, folder, tell)


@app.command(cls=Command, help=help_on("recalc"))
def recalc(
    book: Annotated[Path, typer.Argument(help=help_on("book"), show_default=False)],
    output: Annotated[Path, option("output", "-o")],
    lang: Language = None,
    force: Force = False,
) -> None:
    from rmes_xl.hosts.calc.commands import recalculate

    with command(lang):
        check_output(output, (".xlsx", ".pdf"), force, book)
        errors = recalculate(book, output)
        tell(Message("written", path=str(output)))
        # A hidden feed holds #N/A wherever a chart needs a gap.
        listed = [error for error in errors if error["code"] != "#N/A" or not error["hidden"]]
        for error in listed:
            tell(f"{error['place']}: {error['code']} {error['reason']}", error=True)
        if listed:
            raise RmesError("cells_in_error", count=len(listed))


def _interrupt(*_: object) -> None:
    raise KeyboardInterrupt


def main() -> None:
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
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
    finally:
        gc.freeze()  # or Python would search every object for cycles, several times, on its way out
