"""The latest sensitivity study of each open document, for the report."""

from __future__ import annotations

from weakref import WeakKeyDictionary

from lorasp.case.tables import Case
from lorasp.studies.sweep_result import Sweep
from lorasp_gui.document import Document

_sweeps: WeakKeyDictionary[Document, Sweep] = WeakKeyDictionary()


def keep_sweep(document: Document, sweep: Sweep) -> None:
    _sweeps[document] = sweep


def latest_sweep(document: Document, case: Case) -> Sweep | None:
    """None if there is none, or if it is of another version of the case than this."""
    sweep = _sweeps.get(document)
    return sweep if sweep is not None and sweep.case == case else None
