"""The kinds of document that a file can hold."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from lorasp.case.fields import Tables
from lorasp.case.problems import Problem
from lorasp.case.tables import Case
from lorasp.pooling.tables import Study

KINDS: tuple[type[Tables], ...] = (Case, Study)


def check_document(document: Tables) -> list[Problem]:
    """Every problem of a case or a pooling study.

    The checks are imported only here, since that is slow and the window shows a document before it needs them.
    """
    from lorasp.model.checks import check_case
    from lorasp.pooling.checks import check_study

    checks: dict[type[Tables], Callable[[Any], list[Problem]]] = {Case: check_case, Study: check_study}
    return checks[type(document)](document)
