"""Microsoft Defender's rules that stop Excel reaching Python, though a terminal reaches it."""

from __future__ import annotations

from contextlib import suppress

from rmes_xl.hosts.excel import registry

RULES = {
    "D4F940AB-401B-4EFC-AADC-AD5F3C50688A": "rule_child_processes",
    "92E97FA1-2EDF-4476-BDD6-9DD0B4DDDC7B": "rule_win32_calls",
}
_BLOCK, _WARN = "1", "6"  # a warning blocks too, until the user allows it for a day
_LIST = r"Windows Defender\Windows Defender Exploit Guard\ASR\Rules"
LOCAL_KEY = rf"SOFTWARE\Microsoft\{_LIST}"
GROUP_POLICY_KEY = rf"SOFTWARE\Policies\Microsoft\{_LIST}"
INTUNE_KEY = r"SOFTWARE\Policies\Microsoft\Windows Defender\Policy Manager"


def blocking_rules() -> list[str]:
    """Those of RULES that are enforced. Group policy overrides Intune, and both override a local setting."""
    intune = [pair.partition("=")[::2] for pair in _read(INTUNE_KEY).get("ASRRules", "").split("|")]
    pairs = [*_read(LOCAL_KEY).items(), *intune, *_read(GROUP_POLICY_KEY).items()]
    states = {rule.strip("{} ").upper(): state.strip() for rule, state in pairs}
    return [rule for rule in RULES if states.get(rule) in (_BLOCK, _WARN)]


def _read(key: str) -> dict[str, str]:
    with suppress(PermissionError):  # IT can hide Defender's settings from users
        return {name: str(value) for name, value in registry.read(key, machine=True).items()}
    return {}
