"""Free text: the part, position and action of a work order, and the user's table of words."""

import csv
import random
import tomllib
from pathlib import Path

import pytest

import rmes_xl.reading.texts
from rmes_xl.reading.texts import Job, WordRow, read_jobs, word_table

MINE = Path(__file__).parents[1] / "files" / "misread" / "mine_text_and_meter.csv"
GLOSSARY = Path(rmes_xl.reading.texts.__file__).with_name("glossary")

JOBS = {
    "CAMBIO BBA HID CAEX-103": ("Bomba hidráulica", "BBA", "", "replace"),
    "BOMBA HIDRÁULICA CON DAÑO": ("Bomba hidráulica", "BOMBA", "", "other"),
    "falla bombas hidraulicas": ("Bomba hidráulica", "bombas", "", "other"),
    "Cambio de bomba hidráulica x horas": ("Bomba hidráulica", "bomba", "", "replace"),
    "REEMP. BBA. HID. N°2": ("Bomba hidráulica", "BBA", "2", "replace"),
    "cambio bonba idraulica": ("Bomba hidráulica", "bonba", "", "replace"),
    "Cambio bomba de agua": ("Bomba de agua", "bomba", "", "replace"),
    "Cambio de sello del cilindro": ("Sello de cilindro", "sello", "", "replace"),
    "Cambio kit de sellos cilindro": ("Sello de cilindro", "sellos", "", "replace"),
    "Fuga en V/V de alivio": ("Válvula de alivio", "V/V", "", "other"),
    "Neumático trasero derecho pinchado": ("Neumático", "Neumático", "rear right", "other"),
    "Cambio neumático pos 5": ("Neumático", "neumático", "5", "replace"),
    "Cambio de 2 baterías": ("Batería", "baterías", "", "replace"),
    "Cambio turbo camión N°6": ("Turbo", "turbo", "", "replace"),
    "Soldar soporte y cambiar pasador": ("Pasador", "pasador", "", "replace"),
    "Se repara radiador, no se cambia": ("Radiador", "radiador", "", "repair"),
    "Revisar motor partida": ("Motor de arranque", "motor", "", "inspect"),
    "Ruido en caja de cambios": ("Caja de cambios", "caja", "", "other"),
    "Cambio de aceite motor": ("Motor", "motor", "", "other"),
    "Cambio de aceite y filtros": ("Filtro", "filtros", "", "replace"),
    "Cambio de turno": ("", "", "", "other"),
    "CAMBIO DE FORMATO": ("", "", "", "other"),
    "PAUTA 2000 HRS": ("", "", "", "other"),
    "INSPECCIÓN ESTRUCTURAL": ("", "", "", "inspect"),
    "FALLA TURBO": ("Turbo", "TURBO", "", "other"),
    "Cambio de zurriaco": ("Zurriaco", "zurriaco", "", "replace"),
    "Troca do rolamento da roda dianteira L/E": ("Rolamento de roda", "rolamento", "front left", "replace"),
    "Vazamento nas mangueiras hidraulicas": ("Mangueira hidráulica", "mangueiras", "", "other"),
    "Pneu furado, foi trocado": ("Pneu", "Pneu", "", "replace"),
    "Regular os freios": ("Freio", "freios", "", "repair"),
    "Troca de óleo": ("", "", "", "other"),
    "cylinder seal leaking": ("Cylinder seal", "seal", "", "other"),
    "C/O L/H CYL SEALS EX12": ("Cylinder seal", "SEALS", "left", "replace"),
    "Replace burst hyd hose": ("Hydraulic hose", "hose", "", "replace"),
    "Left No 2 roller seized, replaced": ("Roller", "roller", "left 2", "replace"),
    "Tighten bolts on the cab": ("Cab bolt", "bolts", "", "repair"),
    "Weld left guard and replace right mirror": ("Mirror", "mirror", "right", "replace"),
    "Inspect left and right tracks": ("Track", "tracks", "", "inspect"),
    "Altenator not charging": ("Alternator", "Altenator", "", "other"),
    "A/C blowing warm": ("Air conditioner", "A/C", "", "other"),
    "C/OUT engine bay lights": ("Bay light", "lights", "", "replace"),
    "Replace A/C vee belt": ("Air conditioner belt", "belt", "", "replace"),
    "Cambio de dipstick del motor": ("Dipstick de motor", "dipstick", "", "replace"),
    "Replace alternator LH engine": ("Engine alternator", "alternator", "left", "replace"),
    "Engine oil change": ("Engine", "Engine", "", "other"),
    "Change oil filter": ("Oil filter", "filter", "", "replace"),
    "500 hr service": ("", "", "", "other"),
    "": ("", "", "", "other"),
}


def parts(texts, table=(), assets=()):
    return [job.part for job in read_jobs(texts, table, assets)]


def given_back(rows):
    return [(row.words, row.part) for row in rows]


def mine_texts():
    lines = MINE.read_text(encoding="utf-8-sig").splitlines()
    return [row["Texto breve"] for row in csv.DictReader(lines, dialect=csv.Sniffer().sniff(lines[0]))]


def jumbled(seed, count=400):
    rng = random.Random(seed)
    words = [*" ".join(JOBS).split(), "pirindola", "pirindolas", "Gómez", "/", "gizmo"]
    return [" ".join(rng.choices(words, k=rng.randint(1, 8))) for _ in range(count)]


@pytest.mark.parametrize("text", JOBS)
def test_a_text_on_its_own(text):
    assert read_jobs([text]) == [Job(*JOBS[text])]


def test_a_column_may_mix_languages():
    texts = ["Cambio de sello del cilindro", "cylinder seal leaking", "Troca do rolamento da roda"]
    assert parts(texts) == ["Sello de cilindro", "Cylinder seal", "Rolamento de roda"]


def test_the_mine_has_six_parts():
    assert set(parts(mine_texts())) - {""} == {
        "Alternador",
        "Bomba hidráulica",
        "Cilindro de balde",
        "Manguera de levante",
        "Punta de balde",
        "Turbo",
    }


def test_a_frequent_word_is_proposed_and_takes_its_misspelling():
    texts = ["pirindola rota", "Cambio de pirindolas", "PIRINDOLA", "pirindloa suelta"]
    assert parts(texts) == ["Pirindola"] * 4


def test_a_persons_name_is_not_proposed():
    texts = ["Cambio turbo / Gómez", "Falla alternador / Gómez", "Revisar freno / Gómez", "Lavado / Gómez"]
    assert parts(texts) == ["Turbo", "Alternador", "Freno", ""]


def test_assets_are_dropped():
    texts = ["Cambio de sello Bomba 3", "cambio de bomba", "Cambio de Bomba N°3", "Bomba 3 detenida"]
    jobs = read_jobs(texts, assets=["Bomba 3", "P-003"])
    assert [(job.part, job.position) for job in jobs] == [("Sello", ""), ("Bomba", ""), ("Bomba", ""), ("", "")]


@pytest.mark.parametrize("seed", range(5))
def test_the_order_of_rows_does_not_matter(seed):
    texts = jumbled(seed)
    assert read_jobs(texts[::-1])[::-1] == read_jobs(texts)


@pytest.mark.parametrize("text", ["\0", "²³ ½ ٣", "---", "º", "a" * 5000, "bomba " * 5000, "펌프 교체", "'", "\u0301"])
def test_odd_text_is_read(text):
    assert read_jobs([text], [(text, "")], [text])[0].action == "other"


def test_a_word_is_as_it_was_written():
    texts = jumbled(9)
    assert all(job.word in text and " " not in job.word for text, job in zip(texts, read_jobs(texts)))


PUMPS = ["CAMBIO BBA HID", "falla bombas de agua", "Cambio sello de bomba", "FALLA TURBO"]


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ([("bomba", "Bomba")], ["Bomba", "Bomba", "Sello de bomba", "Turbo"]),
        ([("bomba", "B"), ("BOMBAS DE AGUA", "Agua")], ["B", "Agua", "Sello de bomba", "Turbo"]),
        ([("bomba hidraulica, turbos", "Caro")], ["Caro", "Bomba de agua", "Sello de bomba", "Caro"]),
        ([("turbo", ""), ("sello", "Ninguna")], ["Bomba hidráulica", "Bomba de agua", "", ""]),
    ],
)
def test_the_table_overrides_the_glossary(table, expected):
    assert parts(PUMPS, table) == expected


def test_the_table_teaches_words():
    table = [("no arranca", "Arranque"), ("chirimbolo", "Acople"), ("rodamiento 6205", "6205")]
    texts = ["Motor no arranca", "Ruido en motor, ver chirimbolos", "Cambio rodamiento 6205", "Cambio rodamiento 6310"]
    assert parts(texts, table) == ["Arranque", "Acople", "6205", "Rodamiento"]


def test_the_table_shown():
    texts = ["FALLA TURBO", "Cambio turbo", "FALLA TURBO", "Turbo roto", "CAMBIO BBA HID", "PAUTA 500", "Faro roto"]
    table = [("winche", "Huinche"), ("foco", "Luz"), ("faro", "Luz")]
    assert word_table(texts, read_jobs(texts, table), table) == [
        WordRow("turbo", "Turbo", 4, ("FALLA TURBO", "Cambio turbo")),
        WordRow("bomba hidráulica", "Bomba hidráulica", 1, ("CAMBIO BBA HID",)),
        WordRow("faro", "Luz", 1, ("Faro roto",)),
        WordRow("winche", "Huinche", 0, ()),
        WordRow("foco", "Luz", 0, ()),
    ]


@pytest.mark.parametrize("table", [[], [("bomba", "Bomba")], [("sello", "none"), ("gizmo, no arranca", "Otro")]])
@pytest.mark.parametrize("seed", range(5))
def test_the_table_given_back_changes_nothing(seed, table):
    texts = jumbled(seed)
    jobs = read_jobs(texts, table)
    assert read_jobs(texts, given_back(word_table(texts, jobs, table))) == jobs


def test_the_table_serves_next_month():
    texts = [*PUMPS, "Cambio de pirindola"]
    table = given_back(word_table(texts, read_jobs(texts)))
    later = ["Bomba hidraulica izq con ruido", "se ve mal la pirindola hoy", "Cambio manguera del turbo"]
    assert parts(later, table) == ["Bomba hidráulica", "Pirindola", "Manguera de turbo"]


@pytest.mark.parametrize("seed", range(5))
def test_renaming_rows_renames_and_pools_their_parts(seed):
    texts = jumbled(seed)
    jobs = read_jobs(texts)
    rows = word_table(texts, jobs)
    names = {rows[0].part: "Pooled", rows[1].part: "Pooled", rows[2].part: "Renamed"}
    table = [(row.words, names.get(row.part, row.part)) for row in rows]
    assert parts(texts, table) == [names.get(job.part, job.part) for job in jobs]


@pytest.mark.parametrize("language", ["es", "pt", "en"])
def test_every_part_of_the_glossary_reads_as_itself(language):
    entries = tomllib.loads((GLOSSARY / f"{language}.toml").read_text(encoding="utf-8"))["words"]["part"].split()
    names = [entry.split("|")[0].replace("_", " ") for entry in entries]
    verb = {"es": "Reemplazar", "pt": "Trocar", "en": "Replace"}[language]
    assert [part.lower() for part in parts([f"{verb} {name}" for name in names])] == names
