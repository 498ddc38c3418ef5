"""Stand in for ribbon.bas. It imports nothing, so that its source also runs under Wine."""


def push(call, button, rows=(), typed=(), formats=None, folder="", reason=None):
    """Press a button on a sheet of `rows`, and type into its dialogs. Returns each step as [action, text]."""
    typed, formats = list(typed), formats or {}
    used = f"$A$1:${chr(64 + len(rows[0]))}${len(rows)}" if rows else ""
    steps = [list(call("press", button, *([folder, "Órdenes.xlsx", "Hoja1", used, "$A$1"] if rows else [])))]
    while steps[-1][0] != "done":
        action, text = steps[-1]
        given = [[None]]
        if action == "values":
            given = rows if ":" in text else [rows[0][:1]]
        elif action == "formats":
            given = [["\t".join(formats.get(address, "General") for address in text.split())]]
        elif action in ("ask", "reason"):
            given = [[typed.pop(0) if action == "ask" else reason]]
        steps.append(list(call("resume", given)))
    assert not typed, steps
    return steps[:-1]
