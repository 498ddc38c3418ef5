"""Help and mistakes on the command line, in both languages, as a terminal shows them."""

import os
import re
import subprocess
import sys

import pytest
import typer

from rmes_xl.cli import app
from rmes_xl.language import catalogue
from tests.support import EXAMPLES, report

COMMANDS = list(typer.main.get_command(app).commands)
SPANISH, ENGLISH = {"LANG": "es_CL.UTF-8"}, {"LANG": "en_GB.UTF-8"}
TYPERS_WORDS = re.compile(
    r"\b(usage:|options|arguments|commands?|args|show|required|default|text|str|path|float|int|integer|file|book)\b",
    re.IGNORECASE,
)
MISTAKES = [
    ("reprot", "No existe el comando reprot. ¿Quiso decir report?", "No such command: reprot. Did you mean report?"),
    ("zzz", "No existe el comando zzz. Consulte", "No such command: zzz. See"),
    ("--versoin", "opción --versoin. ¿Quiso decir --version?", "option: --versoin. Did you mean --version?"),
    ("template -z", 'opción -z. Consulte "rmes-xl template --help".', 'option: -z. See "rmes-xl template --help".'),
    ("", "Falta el comando.", "Missing command."),
    ("recalc", "Falta el argumento «libro».", 'Missing argument "book".'),
    ("recalc a.xlsm", "Falta la opción --output.", "Missing option --output."),
    ("template -o", "La opción -o requiere un valor.", "Option -o needs a value."),
    ("template --force=1", "La opción --force no lleva valor.", "Option --force does not take a value."),
    ("report a.csv --reliability 0,9", "--reliability: «0,9» no es un número.", '"0,9" is not a number.'),
    ("report a.csv --details 1.5", "--details: «1.5» no es un número entero.", '"1.5" is not a whole number.'),
    ("recalc mi libro.xlsm -o b.xlsx", "Sobran argumentos: libro.xlsm.", "Too many arguments: libro.xlsm."),
]


@pytest.fixture
def run(tmp_path):
    def run(line, system):
        unset = ("RMES_LANG", "LANGUAGE", "LC_ALL", "LC_MESSAGES", "FORCE_COLOR", "GITHUB_ACTIONS", "PY_COLORS")
        environment = {name: value for name, value in os.environ.items() if name not in unset}
        environment.update(system, PYTHONUTF8="1", COLUMNS="250")
        arguments = [sys.executable, "-m", "rmes_xl", *filter(None, line.split(" "))]
        return subprocess.run(arguments, env=environment, cwd=tmp_path, capture_output=True, encoding="utf-8")

    return run


def texts_only_in(language, other):
    return set(catalogue(language, "commands").values()) - set(catalogue(other, "commands").values())


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_spanish_help_has_no_english(run, command):
    done = run(f"{command} --help --lang es", ENGLISH)
    assert done.returncode == 0 and f"Uso: rmes-xl {command}" in done.stdout
    assert catalogue("es", "commands")[command or "app"] in done.stdout
    assert not TYPERS_WORDS.findall(re.sub(r"--[\w-]+", "", done.stdout))
    assert not [text for text in texts_only_in("en", "es") if text in done.stdout]


@pytest.mark.parametrize("command", ["", "report"])
def test_english_help_on_a_spanish_system_is_the_english_help(run, command):
    shown = run(f"{command} --lang en --help", SPANISH).stdout
    assert shown == run(f"{command} --help", ENGLISH).stdout
    assert f"Usage: rmes-xl {command}" in shown and "Show this message and exit." in shown


@pytest.mark.parametrize(
    ("line", "system"),
    [
        ("recalc --help", SPANISH),
        ("recalc --help", {**ENGLISH, "RMES_LANG": "es"}),
        ("recalc --lang=es --help", {"RMES_LANG": "en"}),
        ("--lang es recalc --help", ENGLISH),
        ("--lang en recalc --help --lang es", ENGLISH),
    ],
)
def test_every_way_to_ask_for_spanish(run, line, system):
    shown = run(line, system).stdout
    for words in ("Argumentos", "Opciones", "[OPCIONES]", "libro", "[obligatorio]", "ruta", "Muestra esta ayuda"):
        assert words in shown


def test_no_arguments_show_the_help(run):
    done = run("", SPANISH)
    assert (done.returncode, done.stderr) == (2, "") and "Comandos" in done.stdout


@pytest.mark.parametrize(("line", "spanish", "english"), MISTAKES)
def test_a_mistake_is_one_line_in_the_language_asked(run, line, spanish, english):
    for language, system, words in (("es", ENGLISH, spanish), ("en", SPANISH, english)):
        done = run(f"--lang {language} {line}", system)
        assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
        assert done.stderr.startswith("rmes-xl: ") and words in done.stderr


def test_lang_counts_after_a_mistake_but_not_after_two_dashes(run):
    assert "No existe la opción --zzz." in run("template --zzz --lang=es", ENGLISH).stderr
    assert "Too many arguments: --lang, es." in run("template -- --lang es", ENGLISH).stderr


def test_lang_before_a_command_reaches_the_command(run):
    assert run("--lang es template -o a.txt", ENGLISH).stderr == run("template -o a.txt", SPANISH).stderr
    assert run("--lang es template -o a.txt", ENGLISH).stderr != run("template -o a.txt", ENGLISH).stderr


@pytest.mark.parametrize("line", ["--lang fr template", "template --lang fr"])
def test_an_unknown_language_is_refused(run, line):
    done = run(line, SPANISH)
    assert done.returncode == 2 and "--lang: «fr» no es una opción" in done.stderr


def test_a_line_break_in_a_mistake_does_not_break_the_line(run):
    assert run("re\nport", SPANISH).stderr.count("\n") == 1


def test_the_report_takes_its_options_in_spanish():
    path = EXAMPLES / "ten_units.csv"
    spanish = report(path, "--method", "Máxima verosimilitud", "--delimiter", "coma")
    assert spanish == report(path, "--method", "mle", "--delimiter", "comma")
