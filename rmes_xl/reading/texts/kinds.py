"""The kinds of word. Each is one letter, so that a text's grammar is a string that patterns can search."""

PART = "P"
ASSEMBLY = "B"  # an engine or a cab: the part only where the text names nothing smaller
GENERIC = "G"  # "system": a part only with a qualifier
FLUID = "F"
QUALIFIER = "Q"
ADJECTIVE = "J"
MACHINE = "M"
NOT_A_PART = "N"  # is changed, but does not wear: a shift, a format
REPLACE = "R"
REPAIR = "T"
INSPECT = "I"
INSTALL = "V"  # replaces only where something had failed
OTHER_WORK = "O"
SYMPTOM = "S"
SIDE = "D"
MARKER = "H"  # announces a position: "No.", "#"
UNIT = "U"
NEW = "w"
NEGATION = "z"
LINK = "L"
ARTICLE = "a"
CONJUNCTION = "C"
PLACE = "p"
NEUTRAL = "i"  # may stand inside a phrase without ending it
PLAIN = "x"

# These come from the log, not from the glossary.
ASSET = "A"
NUMBER = "n"
CODE = "c"
BREAK = "b"
UNKNOWN = "u"
INITIALS = "s"  # unknown, and too short to propose
PROPOSED_PART = "f"
PROPOSED_QUALIFIER = "q"

# The glossary's lists. A word that is in two takes the first.
LISTS = {
    "link": LINK,
    "article": ARTICLE,
    "conjunction": CONJUNCTION,
    "place": PLACE,
    "negation": NEGATION,
    "marker": MARKER,
    "part": PART,
    "assembly": ASSEMBLY,
    "generic": GENERIC,
    "fluid": FLUID,
    "replace": REPLACE,
    "repair": REPAIR,
    "inspect": INSPECT,
    "install": INSTALL,
    "qualifier": QUALIFIER,
    "adjective": ADJECTIVE,
    "machine": MACHINE,
    "not_a_part": NOT_A_PART,
    "other_work": OTHER_WORK,
    "symptom": SYMPTOM,
    "unit": UNIT,
    "new": NEW,
    "neutral": NEUTRAL,
    "plain": PLAIN,
}
