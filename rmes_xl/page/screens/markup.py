"""Elements as JSON. A text is never markup: the script makes it a text node."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import TypeAlias

from rmes_xl.errors import Message
from rmes_xl.language import catalogue, current, words

Node: TypeAlias = "dict[str, object] | str | None"  # None keeps the place of an element that is absent
_FLAG = re.compile(r"(?<![\w-])--([a-z][a-z-]*[a-z])")


def tag(name: str, /, *children: Node, **attributes: object) -> Node:
    """`name` may end in classes, as in `p.note`. In an attribute's name, `_` stands for `-`."""
    element, *classes = name.split(".")
    given = {key.replace("_", "-"): value for key, value in attributes.items() if value is not None}
    return {"tag": element, "props": given | ({"class": " ".join(classes)} if classes else {}), "children": children}


def text(key: str, /, **facts: object) -> str:
    return words("page", key, **facts)


def label(flag: str) -> str:
    """What the page calls the control for a flag of `report`."""
    return text(f"label_{flag}")


def said(message: Message | str) -> str:
    """A message, which names each flag by its control."""
    known = catalogue(current(), "page")

    def control(flag: re.Match[str]) -> str:
        return text("quoted", words=label(flag[1])) if f"label_{flag[1]}" in known else flag[0]

    return _FLAG.sub(control, str(message))


def number(value: float, decimals: int = 0) -> str:
    """Spanish sets thousands apart with a space, which reads the same in every country."""
    shown = f"{value:,.{decimals}f}"
    return shown.replace(",", "\xa0").replace(".", ",") if current() == "es" else shown


def as_typed(value: float | None) -> str:
    shown = "" if value is None else f"{value:.12g}"
    return shown.replace(".", ",") if current() == "es" else shown


def button(words: str, do: str, about: object = None, look: str = "", **attributes: object) -> Node:
    return tag(f"button.{look}", words, type="button", data_do=do, data_key=about, **attributes)


def file_button(words: str, do: str, about: str = "", look: str = "", multiple: bool = False) -> Node:
    return tag(f"label.button.{look}", words, tag("input", type="file", multiple=multiple, data_do=do, data_key=about))


def options(choices: Mapping[str, str]) -> list[Node]:
    return [tag("option", words, value=value, key=value) for value, words in choices.items()]


def select(choices: Iterable[Node], value: str, do: str, about: object, **attributes: object) -> Node:
    return tag("select", *choices, value=value, data_do=do, data_key=about, **attributes)


def entry(value: str, do: str, about: str, **attributes: object) -> Node:
    return tag("input", type="text", value=value, autocomplete="off", data_do=do, data_key=about, **attributes)


def field(name: str, control: Node, hint: str = "") -> Node:
    return tag("label.field", tag("span", name), control, tag("small", hint) if hint else None, key=name)


def card(title: str, *children: Node, look: str = "") -> Node:
    return tag(f"section.card.{look}", tag("h3", title), *children, key=title)


def folded(title: str, *children: Node) -> Node:
    return tag("details.card", tag("summary", title), *children, key=title)


def bullets(messages: Iterable[Message | str], look: str = "") -> Node:
    items = [tag("li", said(message)) for message in messages]
    return tag(f"ul.{look}", *items) if items else None


def table(headers: Mapping[str, str], rows: Iterable[Node]) -> Node:
    """`headers` gives each one's class."""
    top = tag("tr", *(tag(f"th.{look}", header, scope="col") for header, look in headers.items()))
    return tag("table", tag("thead", top), tag("tbody", *rows))


def tiles(figures: Iterable[tuple[str, str]]) -> Node:
    return tag("dl.tiles", *(tag("div", tag("dt", name), tag("dd", value)) for name, value in figures))


def show_all(about: str, shown: int, count: int) -> Node:
    return button(text("show_all", count=count), "in_full", about) if shown < count else None
