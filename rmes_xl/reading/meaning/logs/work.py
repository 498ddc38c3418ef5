"""A log's free text: which column it is, and the part, the position and the action that it gives each order."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from rmes_xl.checks import Array
from rmes_xl.errors import Message
from rmes_xl.names import fold
from rmes_xl.reading.cells.headers import is_missing
from rmes_xl.reading.cells.text import shown
from rmes_xl.reading.meaning.draft import Draft, could_serve
from rmes_xl.reading.meaning.profiles import Profile
from rmes_xl.reading.texts import Job, Tagging, naming_parts, read_jobs

_OF_WORK = ("text", "failure", "symptom", "action", "work", "mode")
_NOT_OF_WORK = ("functional", "place", "family", "status", "other", "cost")
_FEWEST_TAGGED = 0.2  # of the rows; twice that where the header does not speak of the work
_FEWEST_TEXTS = 10
_SAMPLED = 400  # rows of a column, to weigh it
_FEWEST_REPAIRS, _NEARLY_ALL = 5, 0.9
_jobs_in = lru_cache(maxsize=2)(read_jobs)  # a log is read again at each of the user's choices


@dataclass(frozen=True, eq=False)
class Work:
    """One element per row. `tagging` is None where a column names the components, and the text only the action."""

    parts: Array
    positions: Array
    actions: Array
    tagging: Tagging | None


def _texts(profile: Profile) -> list[str]:
    text_of = {cell: "" if is_missing(cell) else shown(cell) for cell in set(profile.column.cells)}
    return [text_of[cell] for cell in profile.column.cells]


def _sampled(profile: Profile) -> list[str]:
    cells = profile.column.cells
    return ["" if is_missing(cell) else shown(cell) for cell in cells[:: max(len(cells) // _SAMPLED, 1)]]


def _assets(draft: Draft) -> list[str]:
    return [value for role in ("group", "name") if role in draft.roles for value in draft.roles[role].values]


def _share_tagged(draft: Draft, profile: Profile) -> float:
    texts, asset = _sampled(profile), draft.roles.get("group")
    own_assets = zip(texts, _sampled(asset)) if asset else ()
    tagged = naming_parts(set(texts), {name for text, name in own_assets if name and fold(name) in fold(text)})
    return sum(text in tagged for text in texts) / len(texts)


def _tells_repairs_apart(profile: Profile) -> float:
    actions = [job.action for job in read_jobs(_sampled(profile))]
    repairs = actions.count("repair")
    return float(repairs >= _FEWEST_REPAIRS and 0.05 <= repairs / len(actions) <= 0.5 and "replace" in actions)


def _describes_work(draft: Draft, profile: Profile) -> bool:
    asset = draft.roles.get("group")
    if not could_serve("text", profile) or profile.named(*_NOT_OF_WORK) or profile.flags:
        return False
    if profile.named("asset", "machine") and not profile.named("failure", "symptom", "action", "work"):
        return False
    return not (asset and asset.repeats and asset.distinct > 1 and profile.follows(asset))


def _is_written_freely(profile: Profile) -> bool:
    """A few labels that come again and again are a site's sections or trades, whatever words they have."""
    return profile.distinct >= _FEWEST_TEXTS and profile.mostly(lambda cell: " " in shown(cell))


def find_text(draft: Draft) -> None:
    """The column that names a part most often. Beside a column of components, only one that tells of repairs."""
    roles = draft.roles
    if not draft.is_open("text") or ("component" not in roles and draft.is_given("component")):
        return
    if "component" in roles:
        draft.take(
            "text", lambda p: p.named(*_OF_WORK) and p.prose and _describes_work(draft, p) and _tells_repairs_apart(p)
        )
        return
    mode = roles.get("mode")
    if mode and not mode.prose and (draft.is_given("mode") or _share_tagged(draft, mode) >= 0.5):
        return  # the modes stand in for the components
    weights = {}
    for profile in [*draft.free, *(roles[role] for role in ("action", "mode", "kind") if role in roles)]:
        if _describes_work(draft, profile) and (profile.named(*_OF_WORK) or _is_written_freely(profile)):
            share = _share_tagged(draft, profile)
            if share >= _FEWEST_TAGGED * (1 if profile.named(*_OF_WORK) else 2):
                weights[profile] = share + 0.1 * profile.named("text")
    if weights:
        roles["text"] = max(weights, key=weights.__getitem__)


def read_work(draft: Draft) -> Work | None:
    text, action = draft.roles.get("text"), draft.roles.get("action")
    if text is None and (action is None or not _tells_repairs_apart(action)):
        return None
    table, assets = draft.options.part_words, tuple(_assets(draft))
    texts = _texts(text or draft.roles["action"])
    jobs = list(_jobs_in(tuple(texts), table, assets))
    if text and action and action is not text:
        # What was done says more than what was reported.
        done = _texts(action)
        for row, job in enumerate(_jobs_in(tuple(done), table, assets)):
            if job.part and (job.action in ("replace", "repair") or not jobs[row].part):
                texts[row], jobs[row] = done[row], job
            elif job.action != "other":
                jobs[row] = jobs[row]._replace(action=job.action)
    names_parts = text is not None and "component" not in draft.roles
    if component := draft.roles.get("component"):
        jobs = _about_the_components(jobs, _texts(component))
    parts, _, positions, actions = (np.array(column, dtype=object) for column in zip(*jobs))
    return Work(parts, positions, actions, Tagging(texts, jobs, table) if names_parts else None)


def _about_the_components(jobs: list[Job], components: list[str]) -> list[Job]:
    """A change of an engine's oil does not replace the engine."""
    labels = list(set(components))
    named = dict(zip(labels, read_jobs(labels)))

    def about(job: Job, own: Job) -> Job:
        other_part = job.part and job.part != own.part and fold(job.word) != fold(own.word)
        return Job("", "", "", "other" if job.action == "replace" else job.action) if other_part else job

    settled = {(job, label): about(job, named[label]) for job, label in set(zip(jobs, components))}
    return [settled[pair] for pair in zip(jobs, components)]


def patched_failures(draft: Draft, work: Work, failed: Array) -> Array | None:
    """The failures that were mended without a new part. Some sites call every job a repair, which then says nothing."""
    patched = failed & (work.actions == "repair")
    if not patched.any():
        return None
    replacing = work.tagging is not None and (work.actions == "replace").any()
    if not replacing and patched.sum() > _NEARLY_ALL * failed.sum():
        draft.account.notes.append(Message("all_called_repairs"))
        return None
    draft.account.notes.append(Message("repairs_keep_the_age", count=int(patched.sum())))
    return patched
