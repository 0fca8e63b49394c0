"""A dossier in the file of its case or pooling study: the runs under `saved_runs`, and the rest under `saved_work`."""

from __future__ import annotations

import contextlib
from dataclasses import fields, replace
from typing import Any, get_type_hints

from lorasp.case.fields import Tables
from lorasp.case.plan import Plan
from lorasp.case.tables import Case
from lorasp.files.disk import FilePath
from lorasp.files.documents import load_document, save_document
from lorasp.files.packed_text import DAMAGE, packed, unpacked
from lorasp.files.plain_values import plain, restored
from lorasp.files.saved_runs import UNREADABLE_RUNS, packed_result, split_runs, unpacked_result, with_runs
from lorasp.results.result import TODAYS_METHOD, Result, SavedRun
from lorasp.studies.dossier import PARTS, TODAY, Dossier, sharing_rows
from lorasp.studies.sensitivity.factors import FACTORS
from lorasp.studies.sensitivity.sweep_result import Sweep

SAVED_WORK = "saved_work"  # Under this key of `extra`, settings stand as objects and findings as packed text.
# With this warning, format version 2 kept imported stock as today's plan, under a policy and testers of its own choice.
_BORROWED_POLICY = "Its repair policy is the optimiser's until you enter your own."
_DEFAULTS = {
    field.name: field.default for field in fields(Dossier) if field.name in set(PARTS) - {"latest", "runs", "today"}
}


def load_dossier(path: FilePath) -> Dossier:
    return dossier_in(load_document(path))


def save_dossier(dossier: Dossier, path: FilePath) -> None:
    save_document(as_stored(dossier), path)


def as_stored(dossier: Dossier) -> Tables:
    """The dossier as it is saved: its case or pooling study, with everything else in that document's `extra`."""
    content: Tables = dossier.content
    if isinstance(content, Case):
        first, last = [("", dossier.latest)], [(TODAY, dossier.today)]
        named = (*first, *((run.name, run.result) for run in dossier.runs), *last)
        content = with_runs(content, (SavedRun(name, result) for name, result in named if result))
    work = {name: _stored(name, part) for name in _DEFAULTS if (part := getattr(dossier, name)) != _DEFAULTS[name]}
    if dossier.latest is not None:  # Without a saved question, that of the latest run is taken on opening.
        work["question"] = plain(dossier.question)
    return _with_work(content, _work_in(content) | work) if work else content


def dossier_in(stored: Tables) -> Dossier:
    """The dossier that a saved document holds.

    An entry that cannot be read, or that a later release wrote, stays in the content's `extra`.
    """
    work, parts = _work_in(stored), {}
    for name in work.keys() & _DEFAULTS.keys():
        with contextlib.suppress(*DAMAGE):
            parts[name] = _read(name, work[name])
    content = _with_work(stored, {name: work[name] for name in work if name not in parts}) if parts else stored
    content, runs = split_runs(content) if isinstance(content, Case) else (content, ())
    dossier = Dossier(content=content, **{name: sharing_rows(part, content) for name, part in parts.items()})
    for run in runs:
        if run.result.method == TODAYS_METHOD and dossier.today is None:
            is_draft = _BORROWED_POLICY in run.result.warnings
            dossier = dossier.with_today(Plan(stock=run.result.stock) if is_draft else run.result)
        elif not run.name and dossier.latest is None:
            dossier = replace(dossier if "question" in parts else dossier.asking_for(run.result), latest=run.result)
        else:
            dossier = replace(dossier, runs=(*dossier.runs, replace(run, name=dossier.free_name(run.name or "Run"))))
    return dossier


def has_unreadable(dossier: Dossier) -> bool:
    """Whether the dossier's file held runs or studies that this release could not read."""
    return bool(dossier.content.extra.get(UNREADABLE_RUNS) or _work_in(dossier.content))


def _stored(name: str, part: Any) -> Any:
    if isinstance(part, Result):
        return packed_result(part)
    return packed(plain(part)) if _DEFAULTS[name] is None else plain(part)


def _read(name: str, entry: Any) -> Any:
    kind = get_type_hints(Dossier)[name]
    if kind == Result | None:
        return unpacked_result(entry)
    part = restored(kind, unpacked(entry) if _DEFAULTS[name] is None else entry)
    variations = part.points if isinstance(part, Sweep) else getattr(part, "variations", ())
    if any(variation.factor not in FACTORS for variation in variations):
        raise ValueError("it varies an input that this release does not know")
    return part


def _work_in(document: Tables) -> dict[str, Any]:
    work = document.extra.get(SAVED_WORK, {})
    return dict(work) if isinstance(work, dict) else {"unreadable": work}


def _with_work(document: Tables, work: dict[str, Any]) -> Tables:
    kept = {name: value for name, value in document.extra.items() if name != SAVED_WORK}
    return replace(document, extra=kept | ({SAVED_WORK: work} if work else {}))
