"""What a column's name says about it, in Spanish and English."""

from __future__ import annotations

from typing import Any

from rmes_xl.reading.cells.dates import is_date
from rmes_xl.reading.cells.numbers import UNITS, looks_numeric
from rmes_xl.reading.cells.text import is_blank, is_error, tokens

_VOCABULARY = {
    "life": "ttf tbf tef tpf vida life lifetime lives operacion operating uptime running funcionamiento uso",
    "time": "tiempo tiempos time times t duracion duration edad age kilometros kilometraje mileage horometro "
    "distance distancia " + " ".join(UNITS),
    "downtime": "downtime ttr parada paradas detencion paro reparacion repair indisponibilidad hh hombre labor",
    "meter": "horometro odometro odometer lectura reading acumulado acumuladas acumulados cumulative",
    "labour": "hh hombre labor labour man costo coste cost",
    "order": "ot wo orden order aviso ticket",
    "status": "status estado estatus state condicion condition resultado result outcome censurado censurada "
    "censura censored censor cens censoring suspendido suspendida suspension suspended evento event fallo failed",
    "failure": "falla fallas fallo fallos failure failures failed fail averia averias breakdown fault",
    "count": "count counts cantidad cant qty quantity frecuencia frequency freq unidades units repeticiones",
    "asset": "equipo equipos activo asset equipment maquina machine tag",
    "group": "grupo group sistema system componente component unidad unit modelo model pieza part familia family "
    "flota fleet vehiculo vehicle camion truck lote batch ubicacion location nombre name item proveedor supplier",
    "mode": "modo mode causa cause mecanismo mechanism",
    "kind": "tipo type clase class",
    "date": "fecha date datetime timestamp",
    "begins": "inicio start started begin desde from",
    "stoppage": "parada paro detencion down stop stopped",
    "ends": "fin end ended final finish finished hasta to termino cierre closed completed reparacion repair repaired "
    "restore restored restoration restauracion restablecimiento restablecido reposicion reinicio restart marcha "
    "arranque up entrega reparado",
    "installed": "instalacion instalado instalada installed install installation montaje",
    "removed": "retiro retirado retirada removed removal desmontaje baja",
    "lower": "lower inferior inf desde from left inicio start min last ultima",
    "upper": "upper superior sup hasta to right fin end max",
    "index": "id rank rango nro num numero no item fila row index serie serial codigo code",
}
_SENSES: dict[str, set[str]] = {}
for _sense, _words in _VOCABULARY.items():
    for _word in _words.split():
        _SENSES.setdefault(_word, set()).add(_sense)

_NO_VALUE = {"n a", "na", "n d", "nd", "s d", "sd", "s i", "nan", "inf", "null", "none", "sin dato", "pendiente"}


def senses(header: str) -> set[str]:
    """Everything that the header's words can mean."""
    return {sense for word in tokens(header) for sense in _SENSES.get(word, ())}


def unit_of(header: str) -> str:
    """The unit of time that a header names, if any."""
    return next((UNITS[word] for word in reversed(tokens(header)) if word in UNITS), "")


def is_unit(text: str) -> bool:
    return all(word in UNITS for word in tokens(text)) and bool(tokens(text))


def is_datum(cell: Any) -> bool:
    """A number or a date, however badly typed, as against a name or a blank."""
    if not isinstance(cell, str):
        return cell is not None
    return not is_blank(cell) and (is_error(cell) or looks_numeric(cell) or is_date(cell))


def is_placeholder(text: str) -> bool:
    """Whether text such as "n/a", "-" or "?" stands for a missing value; it is never a header."""
    return not any(map(str.isalpha, text)) or " ".join(tokens(text)) in _NO_VALUE
