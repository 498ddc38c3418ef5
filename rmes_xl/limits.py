"""Sizes past which a call is refused at once, so that a spreadsheet never hangs."""

from rmes_xl.errors import InputError, Message

ROWS = 1_048_576  # a full Excel column
UNITS = 1_000_000_000  # sum of counts
FAILURES = 2_000_000  # ranks need one point per failure
LARGEST = 1e100  # of any number; its inverse is the smallest positive time
RUNS = 1_000_000
RESAMPLED = 50_000_000  # runs × units of a bootstrap
GRP_ROWS = 50_000
MIXTURE_ROWS = 100_000
MODES = 200
FAILURES_PER_RUN = 10_000
SIMULATED_FAILURES = 100_000_000  # runs × failures per run
FIBRES = 5_000
BUNDLE_WORK = 2_000_000_000  # fibres² × runs, or 50 × fibres² × loads
TRIALS = 10_000
DECISION_WORK = 2_000_000  # nodes of the decision tree × outcomes
TURNBULL_STEPS = 3_000  # of the curve, where intervals overlap
CLASSES = 10_000
SCAN_WORK = 20_000_000  # classes × candidates, or units × reliabilities
TARGETS = 10_000  # reliabilities in one test plan
HORIZONS = 12  # in one call of SPARES
HORIZON_WORK = 200_000  # ages × horizons, where there are several
PERIODS = 1_000  # rows or columns of a Nevada chart
DIAGRAM_ROWS = 20_000
DIAGRAM_WORK = 50_000_000  # times × each group's children × the fewer of those needed and those that stop it
TERMS = 50  # of a regression, or groups compared
TERM_CELLS = 5_000_000  # rows × terms
FILE_BYTES = 100_000_000
UNPACKED_BYTES = 400_000_000
SHEET_CELLS = 20_000_000


def at_most(size: float, limit: float, key: str) -> None:
    """Refuse `size` above `limit`. `key` words what was counted and how to bring it down."""
    if size > limit:
        raise InputError("limit", size=size, limit=limit, what=Message(key))
