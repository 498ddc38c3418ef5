"""The ribbon's tab: its XML, and its place in a saved workbook."""

from __future__ import annotations

import io
import zipfile
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, tostring

from rmes_xl.language import words

PART = "customUI/customUI14.xml"
_NAMESPACE = "http://schemas.microsoft.com/office/2009/07/customui"
_RELATIONSHIP = "http://schemas.microsoft.com/office/2007/relationships/ui/extensibility"
# Each group's commands, with one of Office's own icons.
GROUPS = {
    "analyse": {"template": "FileNew", "plan": "CreateReport"},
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
            button = SubElement(group, "button", {"id": f"rmes_{command}", "tag": command, "onAction": "RmesButton"})
            button.set("label", words("messages", f"ribbon_{command}"))
            button.set("supertip", words("messages", f"ribbon_{command}_tip"))
            button.set("imageMso", icon)
            button.set("size", "large")
    return bytes(tostring(root, encoding="utf-8", xml_declaration=True))


def add_ribbon(path: Path, add_in: bool = False) -> None:
    """On the saved file, since two libraries write ours and only one of them knows of ribbons."""
    link = f'<Relationship Id="rmesRibbon" Type="{_RELATIONSHIP}" Target="{PART}"/></Relationships>'.encode()
    with zipfile.ZipFile(io.BytesIO(path.read_bytes())) as old, zipfile.ZipFile(path, "w") as new:
        for member in old.infolist():
            content = old.read(member)
            if member.filename == "_rels/.rels":
                content = content.replace(b"</Relationships>", link)
            new.writestr(member, content)
        new.writestr(zipfile.ZipInfo(PART), ribbon_xml(add_in), zipfile.ZIP_DEFLATED)
