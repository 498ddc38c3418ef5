"""The scale of a temperature, from the name of its column."""

from __future__ import annotations

import re

from rmes_xl.checks import Array

_ZERO_CELSIUS = 273.15
_SIGNS = str.maketrans({"℃": "°c", "℉": "°f", "º": "°", "˚": "°", "_": " "})
_NAMES = {"kelvin": "K", "fahrenheit": "F", "farenheit": "F", "celsius": "C", "centigrad": "C", "centígrad": "C"}
# A lone letter is a scale only where a unit would stand: "Oven F" is an oven.
_BEFORE_A_UNIT = r"^|[°(\[,/]|\b(?:deg(?:rees?)?|grados?|graus?|temp(?:eratur[ae])?|t|in|en|em)\.?"
_LETTER = re.compile(rf"(?:{_BEFORE_A_UNIT})\s*([kfc])\s*(?:[)\]]|$)|°\s*([kfc])\b")


def scale_named(name: str) -> str | None:
    """`K`, `C` or `F`; None if the name gives no scale."""
    text = name.translate(_SIGNS).casefold().strip()
    for word, scale in _NAMES.items():
        if word in text:
            return scale
    match = _LETTER.search(text)
    return (match[1] or match[2]).upper() if match else None


def in_kelvin(values: Array, scale: str | None) -> Array:
    """With no scale, the values are in °C."""
    if scale == "K":
        return values
    if scale == "F":
        return (values - 32) / 1.8 + _ZERO_CELSIUS
    return values + _ZERO_CELSIUS
