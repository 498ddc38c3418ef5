"""One known log, written in many ways. Each is read right, or asks and is then read right."""

import csv
import datetime as dt
import random

import pytest

import rmes_xl
from tests.support import read_by_answering

# Each machine's running hours between its six failures. Every stoppage lasts 3 h.
GAPS = [[480, 744, 312, 600, 408], [360, 888, 528, 216, 672], [130, 1010, 77, 655, 940]]
DOWN = 3

# The last header of each role is one that the vocabulary lacks.
HEADERS = {
    "group": "Equipo|Activo|TAG|Máquina|Ubicación técnica|Ubicac.técnica|Asset|ASSETNUM|machineID|Equipment No|"
    "Functional Loc.|EQUNR|Equipamento|Local de instalação|Veículo|Cód. equipo|MÃ¡quina|Objekt t",
    "failed-at": "Fecha de falla|Inicio avería|Inicio|Fecha|Malfunct. start|Failure date|ACTSTART|REPORTDATE|time_on|"
    "Data da falha|Início avaria|data_abertura|AUSVN|Cuándo",
    "restored-at": "Fin avería|Fecha fin|Término|Fecha reparación|Malfunct.end|ACTFINISH|time_off|Fim da avaria|"
    "data_fechamento|Restored at|Listo",
    "kind": "Tipo|Clase de orden|Tipo de mantenimiento|Order Type|WORKTYPE|PMType|Tipo_Manutencao|Natureza|AUART|ZZART",
}
KINDS = [
    ("Correctivo", "Preventivo", "Predictivo"),
    ("CORRETIVA", "PREVENTIVA", "PREDITIVA"),
    ("Breakdown", "Inspection", "Planned"),
    ("No programado", "Programado", "Lubricación"),
    ("CM", "PM", "PDM"),
    ("PM01", "PM02", "PM03"),
    ("PM02", "PM01", "PM01"),
    ("ZM1", "ZM2", "ZM3"),
    ("Correctivo", "Preventivo", "ZX"),
]
MARKS = [("preventive", "FALSE", "TRUE"), ("Planificado", "No", "Sí"), ("Breakdown", "X", ""), ("is_failure", "1", "0")]
NAMES = [("CAM-1", "CAM-2", "CAM-3"), ("10004711", "10004712", "10004713"), ("Molino", "Chancador", "Harnero"), "123"]
DATES = ["%Y-%m-%d %H:%M", "%d/%m/%Y %H:%M", "%m/%d/%Y %I:%M %p", "%d.%m.%Y %H:%M:%S", "%d-%b-%y %H:%M"]
HARMLESS = {
    "Status del sistema": ["MECE", "MECE ORAS"],
    "Estado": ["Cerrada", "Cerrada", "Abierta"],
    "cod_status": ["40", "70"],
    "Turno": ["A", "B", "C"],
    "Priority": ["1", "2", "3"],
    "urgente": ["0", "1"],
    "Equipo de trabajo": ["Turma A", "Turma B"],
    "Equipment status": ["AVLB", "INST"],
    "Sistema": ["Motor", "Freio", "Cabine"],
    "Descripción": ["Fuga de aceite en el sello", "Ruido anormal, se revisa", "Total pérdida de presión"],
    "Costo": ["120.5", "0", "3400"],
    "Horas hombre": ["1.5", "4", "12"],
    "Centro de costo": ["4100", "4200"],
}
ODD = {"Xyz": ["AA", "BB"], "Ref2": ["7", "9", "11"], "Quién": ["uno", "otro"], "Flag": ["0", "1"]}


def write_log(path, seed, clear):
    """Returns the true answer to every question, and each machine's name. A `clear` log uses only known words."""
    rng = random.Random(seed)
    header = {role: rng.choice(text.split("|")[: -1 if clear else None]) for role, text in HEADERS.items()}
    failure, *planned = rng.choice(KINDS[:5] if clear else KINDS)
    if rng.random() < 0.2:
        header["kind"], failure, *planned = rng.choice(MARKS)
    names, style = rng.choice(NAMES), rng.choice(DATES)
    decoys = HARMLESS if clear else HARMLESS | ODD
    decoys = {name: decoys[name] for name in rng.sample(sorted(decoys), rng.randint(0, 5))}
    has_planned, has_ends, has_stamp = (rng.random() < chance for chance in (0.7, 0.6, 0.3))

    rows = []
    for name, gaps in zip(names, GAPS):
        moment = dt.datetime(2024, 1, 13, 8)
        for gap in [*gaps, None]:
            rows.append((name, failure, moment))
            if gap and has_planned:
                rows.append((name, rng.choice(planned), moment + dt.timedelta(hours=40)))
            moment += dt.timedelta(hours=(gap or 0) + DOWN * has_ends)
    rng.shuffle(rows)
    columns = {header["group"]: [row[0] for row in rows], header["failed-at"]: [f"{row[2]:{style}}" for row in rows]}
    if has_planned:
        columns[header["kind"]] = [row[1] for row in rows]
    if has_ends:
        columns[header["restored-at"]] = [f"{row[2] + dt.timedelta(hours=DOWN):{style}}" for row in rows]
    if has_stamp:
        name, days = rng.choice([("Changed on", 30), ("Fin deseado", 7), ("Fecha programada", -5)])
        columns[name] = [f"{row[2] + dt.timedelta(days=days):{style}}" for row in rows]
    if rng.random() < 0.5:
        columns[rng.choice(["OT", "Order", "WONUM", "Aviso"])] = [str(4_000_100 + k) for k in range(len(rows))]
    columns |= {name: [rng.choice(values) for _ in rows] for name, values in decoys.items()}
    order = rng.sample(list(columns), len(columns))
    with path.open("w", encoding=rng.choice(["utf-8", "utf-8-sig", "cp1252", "utf-16"]), newline="") as file:
        csv.writer(file, delimiter=rng.choice(",;\t")).writerows([order, *zip(*(columns[name] for name in order))])
    truth = {role: name if name in columns else "none" for role, name in header.items()}
    return truth | {"failure-kinds": failure, "layout": "events"}, names


def write_strange_log(path, seed):
    """A log whose headers may all mean nothing to us, among columns that invite a wrong reading."""
    rng = random.Random(seed)
    strange = rng.sample(["Zork", "Qux", "Blip", "Frob", "Wex", "Nyx", "Plugh", "Vorp", "Krell", "Smeg"], 10)

    def header(*known):
        return rng.choice(known) if rng.random() < 0.5 else strange.pop()

    group, failed_at, kind = header("Equipo", "Nº de frota"), header("Fecha", "Data"), header("Tipo", "Work type")
    failure, planned = rng.choice([("Correctivo", "Preventivo"), ("ZM1", "ZM2"), ("CORR", "PREV")])
    names = rng.choice([("41001", "41002", "52001"), ("CAM-1", "CAM-2", "EXC-1")])
    rows = []
    for name, gaps in zip(names, GAPS):
        moment = dt.datetime(2024, 1, 13, 8)
        for gap in [*gaps, None]:
            rows += [(name, failure, moment), (name, planned, moment - dt.timedelta(hours=30))]
            moment += dt.timedelta(hours=gap or 0)
    rng.shuffle(rows)
    columns = {group: [row[0] for row in rows], kind: [row[1] for row in rows]}
    truth = {"group": group, "failed-at": failed_at, "kind": kind, "failure-kinds": failure, "layout": "events"}
    if rng.random() < 0.5:
        columns[failed_at] = [f"{row[2]:%Y-%m-%d %H:%M}" for row in rows]
    else:
        truth["failed-at-clock"] = clock = header("Hora inicio", "Start time")
        columns[failed_at], columns[clock] = ([f"{row[2]:{form}}" for row in rows] for form in ("%Y-%m-%d", "%H:%M"))
        if rng.random() < 0.5:  # when some of the calls came in
            calls = [f"{row[2] - dt.timedelta(minutes=20):%H:%M}" * (k % 5 == 0) for k, row in enumerate(rows)]
            columns[header("Hora de aviso", "Hora de recebimento")] = calls
    if rng.random() < 0.6:
        columns[header("Mod. Equip.", "Equipment model")] = ["58" if row[0] == names[2] else "12" for row in rows]
    if rng.random() < 0.6:
        columns[header("Planned Ext Parts", "Repuestos")] = [rng.choice(["0", "50", "75", "1500"]) for _ in rows]
    if rng.random() < 0.6:
        closed = [row[2] + dt.timedelta(days=rng.randint(45, 70)) for row in rows]
        columns[header("Fecha de cierre", "Date completed")] = [f"{moment:%Y-%m-%d %H:%M}" for moment in closed]
    order = rng.sample(list(columns), len(columns))
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, delimiter=";").writerows([order, *zip(*(columns[name] for name in order))])
    return dict.fromkeys(["restored-at", "restored-at-clock", "failed-at-clock", "downtime"], "none") | truth, names


@pytest.mark.parametrize("batch", range(4))
def test_strange_headers_and_decoys_are_read_right_or_asked_about(tmp_path, batch):
    for seed in range(100 * batch, 100 * batch + 100):
        truth, names = write_strange_log(tmp_path / "log.csv", seed)
        data, _ = read_by_answering(tmp_path / "log.csv", truth)
        found = {group.name: group.times[group.failed].tolist() for group in data.groups}
        assert found == dict(zip(names, GAPS)), (seed, str(data.reading))
        assert not data.reading.columns.keys() & {"component", "mode"} and not data.account.warnings, seed


@pytest.mark.parametrize("clear", [True, False])
@pytest.mark.parametrize("batch", range(5))
def test_a_known_log_is_read_right_or_asked_about(tmp_path, batch, clear):
    for seed in range(100 * batch, 100 * batch + 100):
        truth, names = write_log(tmp_path / "log.csv", seed, clear)
        data, answers = read_by_answering(tmp_path / "log.csv", truth)
        found = {group.name: group.times[group.failed].tolist() for group in data.groups}
        assert found == dict(zip(names, GAPS)), (seed, data.reading)
        assert not (clear and answers), (seed, answers)


LIVES = [(820, 1), (1140, 1), (1500, 0), (960, 1), (1310, 1), (1500, 0), (1220, 1), (1500, 0)]


def lives(header, row):
    return header + "\n" + "".join(row(time, failed) + "\n" for time, failed in LIVES)


@pytest.mark.parametrize(
    ("text", "answers"),
    [
        (lives("Number in State,State F or S,State End Time (hr)", lambda t, f: f"1,{'SF'[f]},{t}"), {}),
        (lives("Last Inspected,State F or S,State End Time", lambda t, f: f"{t * f},{'SF'[f]},{t}"), {}),
        (lives("Start,End,Frequency", lambda t, f: f"{t},{t if f else '*'},1"), {}),
        (lives("Time,Censor", lambda t, f: f"{t},{'CF'[f]}"), {}),
        (lives("Tempo (h);Situação", lambda t, f: f"{t};{('Suspensão', 'Falha')[f]}"), {}),
        (lives("Hours,Event", lambda t, f: f"{t},{('Right', 'Exact')[f]}"), {}),
        (lives("Time,Censor", lambda t, f: f"{t},{f}"), {"failure-kinds": "1"}),
        (lives("time,status", lambda t, f: f"{t},{f + 1}"), {"failure-kinds": "2"}),
        (lives("Horas,Estado", lambda t, f: f"{t},{('Intacto', 'Partido')[f]}"), {"failure-kinds": "Partido"}),
        (lives("hours,arm,z", lambda t, f: f"{t},{t % 20 // 10},{f}"), {"status": "z"}),
        (lives("age,stime,status", lambda t, f: f"{t % 70},{t},{f}"), {"time": "stime", "entry": "none"}),
        (lives("start,stop,event", lambda t, f: f"0,{t},{f}"), {"layout": "life"}),
        (lives("Horas,Nota final", lambda t, f: f"{t},{('sigue operando', 'partido')[f]}"), None),
    ],
)
def test_a_known_list_of_lives_is_read_right_or_asked_about(tmp_path, text, answers):
    (tmp_path / "lives.csv").write_text(text, encoding="utf-8")
    truth = {"status": "Nota final", "failure-kinds": "partido"} if answers is None else answers
    data, given = read_by_answering(tmp_path / "lives.csv", truth)
    assert list(zip(data.groups[0].times, data.groups[0].failed)) == LIVES and bool(given) == bool(truth)


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("Equipo;Tipo;Fecha\nA;Preventivo;2025-01-01\nA;Inspección;2025-02-01\n", "no failures"),
        ("Equipo;Frecuencia;Fecha\nA;Mensual;2025-01-01\nA;Mensual;2025-02-01\n", "no failures"),
        ("Asset,Due date\nA,2025-01-01\nA,2025-02-01\n", "no failures"),
        ("ASSETNUM,STATUS,REPORTDATE\nA,WAPPR,2025-01-01\nA,APPR,2025-02-01\nB,WSCH,2025-02-09\n", "backlog"),
        ("Equipo;Fecha;Cantidad de fallas\nA;2025-01-01;3\nA;2025-02-01;2\n", "one row per failure"),
        ("Equipo;Horas de parada;Costo\nA;3;100\nA;5;40\n", "No column holds running times"),
        ("Equipo;Año;Mes\nA;2024;3\nA;2024;7\nA;2025;2\n", "No column holds running times"),
        ("OT;Equipo;Duración\n4001;A;3\n4002;A;5\n", "work orders"),
        ("Hours,Failed,Inspected\n400,0,39\n1000,4,53\n1400,2,33\n", "did not fail"),
    ],
)
def test_a_table_with_no_lives_is_refused_and_no_flag_is_suggested(tmp_path, text, named):
    (tmp_path / "table.csv").write_text(text, encoding="utf-8")
    with pytest.raises(rmes_xl.InputError, match=named) as raised:
        rmes_xl.read(tmp_path / "table.csv")
    assert "--" not in str(raised.value)
