import ast
import re
import string

import pytest

from rmes_xl import udfs as x
from rmes_xl.language import LANGUAGES, catalogue, current
from tests.support import ROOT, STATUS, TIMES


@pytest.mark.parametrize("part", ["messages", "formulas", "books", "commands", "page"])
def test_both_languages_say_the_same_things(part):
    spanish, english = (
        {
            key: {field[1] for field in string.Formatter().parse(text)} - {None}
            for key, text in catalogue(language, part).items()
        }
        for language in LANGUAGES
    )
    assert spanish == english


def test_every_message_in_the_source_has_words():
    takes_key = re.compile(r"Message|\w+Error|error|error_at|skip|drop|_refuse|refuse_rows|at_most|for_file")
    used = set()
    for path in (ROOT / "rmes_xl").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            name = isinstance(node, ast.Call) and ast.unparse(node.func).rpartition(".")[2]
            if name and takes_key.fullmatch(name):
                texts = [a.value for a in node.args if isinstance(a, ast.Constant) and isinstance(a.value, str)]
                used.update(texts[:1])
    assert len(used) > 150 and not used - catalogue("en").keys()


@pytest.mark.parametrize("language", LANGUAGES)
def test_wizard_help_fits(language):
    for formula in x.FORMULAS.values():
        for text in (formula.summary(language), *(formula.help_on(name, language) for name in formula.parameters)):
            assert 0 < len(text) <= 255 and not set("|{") & set(text)


def test_notes_and_reasons_follow_the_language_but_keys_do_not(monkeypatch):
    english = x.WEIBULL_FIT(TIMES, STATUS)
    monkeypatch.setenv("RMES_LANG", "es")
    spanish = x.WEIBULL_FIT(TIMES, STATUS)
    assert spanish[:-1] == english[:-1] and "Pocas fallas" in spanish[-1][1]
    assert "fila 2: -2,5 es negativo" in x.WEIBULL_FIT([1, -2.5])[0][1]
    assert [x.WEIBULL_FIT(TIMES, STATUS, key) for key in ("phase", "phase_text")] == ["wear-out", "desgaste"]


@pytest.mark.parametrize(("system", "language"), [("es_CL.UTF-8", "es"), ("en_GB.UTF-8", "en"), ("C", "en")])
def test_the_system_language_is_the_default(monkeypatch, system, language):
    for name in ("RMES_LANG", "LANGUAGE", "LC_ALL", "LC_MESSAGES"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("LANG", system)
    assert current() == language
