"""Options and keys in the user's own words."""

import random

import pytest

from rmes_xl import udfs as x
from rmes_xl.books.generate import reference_page
from rmes_xl.language import LANGUAGES, speaking
from rmes_xl.udfs.runtime.synonyms import among, token_for, words_of
from tests.support import PUMP, STATUS, TIMES, printed


@pytest.fixture(scope="module")
def offered():
    """Each argument that takes a word, in every declared formula, with its tokens."""
    return [(name, *listed) for name, formula in x.FORMULAS.items() for listed in formula.choices.items()]


def test_every_option_and_key_has_words_in_both_languages(offered):
    wordless = [
        (name, argument, token)
        for name, argument, tokens in offered
        for token in tokens
        if not all(words_of(argument).get(token, {}).get(language) for language in LANGUAGES)
    ]
    assert not wordless, "add them to rmes_xl/udfs/runtime/synonyms.toml"
    with_keys = {name for name, formula in x.FORMULAS.items() if "output" in formula.parameters}
    assert {name for name, argument, _ in offered if argument == "output"} == with_keys


def test_in_each_formula_a_word_has_one_sense_however_it_is_typed(offered):
    """WEIBULL_SIZE has two keys for its mean life."""
    draw = random.Random(1)
    for name, argument, tokens in offered:
        for token in tokens:
            words = words_of(argument)[token]
            for word in (token, *words["es"], *words["en"]):
                typed = draw.choice((str.upper, str.title, str.lower))(word).replace(" ", draw.choice((" ", "_", "  ")))
                taken = among(token_for(f" {typed} ", argument), argument, tokens)
                assert taken == token or (name, {token, taken}) == ("WEIBULL_SIZE", {"mean", "mttf"}), (name, typed)


def fit(*words, **more):
    return x.WEIBULL_FIT(TIMES, STATUS, *words, **more)


@pytest.mark.parametrize("language", LANGUAGES)
def test_words_give_what_their_tokens_give(monkeypatch, language):
    monkeypatch.setenv("RMES_LANG", language)
    assert fit("forma", "rangos medianos") == fit("β", "regresión de rangos en y") == printed("4.76692")
    assert fit("forma", "mv") == fit("shape", "maximum likelihood") == printed("7.41934")
    keys = {
        "escala": "alpha", "α": "alpha", "fallas": "failures", "vida media": "mttf", "media": "mttf", "tabla": "table",
        "beta inferior": "beta_lower", "forma_superior": "beta_upper", "eta_lower": "alpha_lower",
        "límite inferior de la vida media": "mttf_lower", "media superior": "mttf_upper", "vida B5": "b5",
        "b0,1 inferior": "b0.1_lower", "upper bound of scale": "alpha_upper",
    }  # fmt: skip
    for word, key in keys.items():
        answer = fit(word, "máxima verosimilitud", bounds="razón de verosimilitud")
        assert answer == fit(key, "mle", bounds="lr") and "#" not in str(answer)
    assert fit("media", "regresión de rangos en x", "media") == fit("mttf", "rrx", "mean") > 0
    assert x.ADJ_RANK(TIMES, STATUS, "rango", "según el tamaño") == x.ADJ_RANK(TIMES, STATUS, "rank", "by_size")
    assert x.REPLACE_OPTIMAL(1, 5, 2.5, 1000, "tiempo", None, "por edad") == printed("493.047")
    assert x.REPLACE_OPTIMAL(1, 4, 2, 100, "tiempo", None, "reparación mínima") == pytest.approx(50)
    assert x.GRP_EXPECTED(1000, 2, 100, 1, "media", 2.0) == pytest.approx(100)
    assert x.BEST_FIT(TIMES, STATUS, "mejor", None, None, "exponencial y weibull") == "weibull"


def test_a_word_is_not_taken_for_another_quantity():
    assert x.EXP_FIT([10, 30], None, "tasa de fallas", "mv") == pytest.approx(1 / 20)
    assert x.NHPP_FIT(PUMP, None, "tasa de fallas")[0][0] == "#VALUE!"  # its lambda is no failure rate
    assert x.WEIBULL_SIZE(4, 1, 100, "vida media") == pytest.approx(25)
    assert x.FAILURE_FORECAST(100, TIMES, 1, 100, "vida media")[0][0] == "#VALUE!"  # its mean counts failures


@pytest.mark.parametrize(
    ("language", "words", "said"),
    [
        ("es", ["frma"], "«frma» no es una opción. ¿Quiso decir beta (forma)? Use una de estas: beta (forma), alpha"),
        ("es", ["escla inferior"], "¿Quiso decir alpha (escala), límite inferior?"),
        ("es", ["ahorro"], "«saving (ahorro)» no es una opción. Use una"),
        ("es", ["beta", "máxima"], "¿Quiso decir mle (máxima verosimilitud)?"),
        ("en", ["beta", "maxima verosimilitut"], "Did you mean mle (maximum likelihood)?"),
        ("en", ["zzz"], "table. For a bound, add _lower or _upper to beta, alpha, mttf, b10."),
    ],
)
def test_a_wrong_word_gets_the_nearest_and_every_meaning(monkeypatch, language, words, said):
    monkeypatch.setenv("RMES_LANG", language)
    ((code, reason),) = fit(*words)
    assert code == "#VALUE!" and said in reason


def test_the_reference_lists_the_spanish_words():
    with speaking("es"):
        page = reference_page()
    assert "beta (forma), alpha (escala)" in page and "age (por edad), minimal (reparación mínima)" in page
