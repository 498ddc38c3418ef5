"""The ribbon's tab: its XML, and its place in a saved workbook."""

from __future__ import annotations

import zipfile
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, tostring

from rmes_xl.books.engine.package import Parts, save_parts
from rmes_xl.books.vba import button_callback
from rmes_xl.language import words

PART = "customUI/customUI14.xml"
_NAMESPACE = "http://schemas.microsoft.com/office/2009/07/customui"
_RELATIONSHIP = "http://schemas.microsoft.com/office/2007/relationships/ui/extensibility"
# Each group's commands, with one of Office's own icons.
GROUPS = {
    "analyse": {"template": "FileNew", "plant": "TableInsert", "plan": "CreateReport"},
    "help": {"why": "ErrorChecking", "check": "AcceptInvitation", "guide": "Help"},
}


def ribbon_xml(add_in: bool) -> bytes:
    """In the current language. A workbook's tab asks whether to show, so that it yields to the add-in's."""
    root = Element("customUI", xmlns=_NAMESPACE)
    tab = SubElement(SubElement(SubElement(root, "ribbon"), "tabs"), "tab", id="rmes_tab", label="rmes-xl")
    if not add_in:
        tab.set("getVisible", "RmesTabVisible")
    for name, commands in GROUPS.items():
        group = SubElement(tab, "group", id=f"rmes_{name}", label=words("messages", f"ribbon_{name}"))
        for command, icon in commands.items():
            button = SubElement(group, "button", {"id": f"rmes_{command}", "tag": command})
            button.set("onAction", button_callback(add_in))
            button.set("label", words("messages", f"ribbon_{command}"))
            button.set("supertip", words("messages", f"ribbon_{command}_tip"))
            button.set("imageMso", icon)
            button.set("size", "large")
    return bytes(tostring(root, encoding="utf-8", xml_declaration=True))


def with_ribbon(parts: Parts, add_in: bool = False) -> Parts:
    link = f'<Relationship Id="rmesRibbon" Type="{_RELATIONSHIP}" Target="{PART}"/></Relationships>'.encode()
    return {**parts, "_rels/.rels": parts["_rels/.rels"].replace(b"</Relationships>", link), PART: ribbon_xml(add_in)}


def add_ribbon(path: Path, add_in: bool = False) -> None:
    """On a saved file, for the library that writes the add-in knows nothing of ribbons."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    save_parts(with_ribbon(parts, add_in), path)
