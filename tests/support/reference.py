"""Public reference sets with independent answers. They are not ours to ship: RMES_REFERENCE names their folder."""

import json
import os
from pathlib import Path

import pytest

IS_SET = bool(os.environ.get("RMES_REFERENCE"))
WHY = "needs the reference sets, which are not shipped: set RMES_REFERENCE to their folder"
BASIC_SETS = Path(os.environ.get("RMES_REFERENCE", ""))
MODEL_SETS = BASIC_SETS / "models"

needs_reference = pytest.mark.skipif(not IS_SET, reason=WHY)


def cases_in(folder):
    return json.loads((folder / "expected.json").read_text()) if IS_SET else {}


def for_each_reference(names, cases):
    """As `parametrize`, but with no reference sets the test is skipped for that reason."""
    if not IS_SET:
        return needs_reference
    assert cases, f"the reference sets hold no case for {names}"
    return pytest.mark.parametrize(names, cases)
