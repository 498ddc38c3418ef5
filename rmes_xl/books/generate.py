"""Rewrite the generated files of a checkout: `python -m rmes_xl.books.generate`."""

from __future__ import annotations

from pathlib import Path

from rmes_xl.books.engine.model import text
from rmes_xl.books.no_macros import build_plain_book
from rmes_xl.books.template import plant_book, template_book
from rmes_xl.books.vba import excel_module
from rmes_xl.books.writer import write_book
from rmes_xl.language import LANGUAGES, catalogue, current, speaking
from rmes_xl.udfs import FORMULAS
from rmes_xl.udfs.runtime.declare import as_typed
from rmes_xl.udfs.runtime.synonyms import described


def reference_page() -> str:
    language, section = current(), ""
    lines = [text("reference_page"), catalogue(language, "formulas")["reference_words"]]
    for formula in FORMULAS.values():
        if formula.section != section:
            section = formula.section
            lines.append(f"\n## {catalogue(language, 'formulas')[f'section_{section}']}")
        signature = as_typed(formula.signature, language)
        lines += [f"\n### {formula.name}\n", f"`{signature}`\n", formula.summary(language) + "\n"]
        for name in formula.parameters:
            lines.append(f"- `{name}`: {formula.help_on(name, language)}")
            if name in formula.choices:
                lines.append("  - " + ", ".join(described(token, name) for token in formula.choices[name]) + ".")
    return "\n".join(lines) + "\n"


def generate(root: Path) -> list[Path]:
    written = [root / "udfs.bas"]
    written[0].write_bytes(excel_module().encode("ascii"))
    for language in LANGUAGES:
        with speaking(language):
            book, page = root / "workbook" / f"rmes-xl-{language}.xlsm", root / "docs" / text("reference_file")
            for path in (book, page):
                path.parent.mkdir(exist_ok=True)
            write_book(template_book(), book)
            write_book(plant_book(), plant := book.with_name(text("plant_file")))
            page.write_bytes(reference_page().encode())
            build_plain_book(plain := book.with_name(text("plain_file")))
            written += [book, plant, plain, page]
    return written


if __name__ == "__main__":
    print(*generate(Path()), sep="\n")
