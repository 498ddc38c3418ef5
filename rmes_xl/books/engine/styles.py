"""How cells and chart series look. A cell's style is a list of these names, later ones winning."""

from __future__ import annotations

from rmes_xl.books.engine.model import Options

# Okabe and Ito's colours stay distinct for colour-blind readers; lines also differ in their dashes.
BLUE, ORANGE, VERMILION, GREEN, SKY = "#0072B2", "#E69F00", "#D55E00", "#009E73", "#56B4E9"
NAVY, GREY, RULE, INK = "#1F3A5F", "#595959", "#D9DEE4", "#222222"

FROM_ZERO = {"min": 0}
PERCENT_AXIS = {"min": 0, "max": 1, "num_format": "0%"}

_ROW = {"bottom": 1, "bottom_color": RULE, "valign": "vcenter"}
STYLES: dict[str, Options] = {
    "title": {"font_size": 18, "bold": True, "font_color": NAVY, "valign": "vcenter"},
    "heading": {"bold": True, "font_color": "#FFFFFF", "bg_color": NAVY, "valign": "vcenter"},
    "section": {"font_size": 13, "bold": True, "font_color": NAVY, "valign": "bottom"},
    "tile": {
        "bg_color": "#E8F3FA",
        "font_color": NAVY,
        "align": "center",
        "valign": "vcenter",
        "left": 5,
        "left_color": "#FFFFFF",
    },
    "header": {"bold": True, "font_color": NAVY, "bg_color": "#E4EBF3", "text_wrap": True, "valign": "vcenter"},
    "label": _ROW,
    "value": {**_ROW, "align": "right"},
    "input": {
        "valign": "vcenter",
        "bg_color": "#FFF6D6",
        "font_color": "#0033A0",
        "border": 1,
        "border_color": "#E3D39A",
        "align": "right",
    },
    "prose": {"text_wrap": True, "valign": "top"},
    "muted": {"font_color": GREY},
    "note": {"text_wrap": True, "valign": "top", "italic": True, "font_color": "#8A4500", "font_size": 10},
    "reading": {"text_wrap": True, "valign": "vcenter", "bg_color": "#E8F3FA", "font_color": NAVY, "indent": 1},
    "axis": {"font_size": 9, "font_color": GREY, "align": "center", "valign": "top"},
    "warning": {"bold": True, "font_color": "#B03A00"},
    "link": {**_ROW, "font_color": BLUE, "underline": 1},
    "code": {"font_name": "Consolas", "font_size": 9},
    "good": {"bg_color": "#D5EFE7", "font_color": "#00573F", "bold": True},
    "bad": {"bg_color": "#FBE0D0", "font_color": "#8F2F00", "bold": True},
    "strong": {"bold": True},
    "big": {"font_size": 16, "bold": True},
    "wrap": {"text_wrap": True},
    "left": {"align": "left"},
    "centre": {"align": "center"},
    "right": {"align": "right"},
    "indent": {"indent": 1},
    "spaced": {"indent": 2},
    # Times and rates come in any unit, so their formats adapt to the size of the number.
    "time": {"num_format": "[>=1000000000]0.00E+00;[>=100]#,##0;0.00"},
    "rate": {"num_format": "[>=1000]#,##0;[>=0.001]0.0000#;0.00E+00", "shrink": True},
    "cost": {"num_format": "[>=1000]#,##0;General", "shrink": True},  # a cost in pesos shrinks, and never shows ###
    "small": {"num_format": "0.00E+00;-#,##0.00;0"},  # takes over from "time" near and below 0
    "digits": {"num_format": "0.0######"},
    "whole": {"num_format": "#,##0"},
    "d1": {"num_format": "#,##0.0"},
    "d2": {"num_format": "#,##0.00"},
    "d3": {"num_format": "0.000"},
    "d4": {"num_format": "0.0000"},
    "d6": {"num_format": "0.000000"},
    "science": {"num_format": "0.00000E+00"},
    "percent": {"num_format": "0%"},
    "percent1": {"num_format": "0.0%"},
    "day": {"num_format": "yyyy-mm-dd"},
    "moment": {"num_format": "yyyy-mm-dd hh:mm"},
}
STYLES["editable"] = STYLES["input"]  # which stays yellow in a workbook of values alone


def line(colour: str, dash: str = "solid", width: float = 2.0) -> dict[str, object]:
    return {"line": {"color": colour, "width": width, "dash_type": dash}, "marker": {"type": "none"}}


def points(colour: str, shape: str = "circle", size: int = 5) -> dict[str, object]:
    marker = {"type": shape, "size": size, "fill": {"color": colour}, "border": {"color": colour}}
    return {"line": {"none": True}, "marker": marker}


def joined_points(
    colour: str, shape: str = "circle", size: int = 5, dash: str = "solid", width: float = 2.0
) -> dict[str, object]:
    return {**points(colour, shape, size), "line": line(colour, dash, width)["line"]}
