"""The error factors that a case has."""

from __future__ import annotations

from dataclasses import replace

from lorasp.case.problems import refusal
from lorasp.case.subjects import Subject
from lorasp.case.tables import SCHEMA, Case


def has_error_factors(case: Case) -> bool:
    own = (case.error_factor(row) for row in case.components if not row.never_fails)
    return bool(case.settings.common_error_factor) or any(own)


def with_factors_of(other: Case, case: Case) -> Case:
    """Return the case with the error factors of the other's settings, none of which bears on an ordinary run."""
    names = (field.attribute for field in SCHEMA.settings.fields if field.subject == Subject.UNCERTAINTY)
    settings = replace(case.settings, **{name: getattr(other.settings, name) for name in names})
    return case if settings == case.settings else replace(case, settings=settings)


def check_error_factors(case: Case) -> None:
    if not has_error_factors(case):
        raise refusal(
            "The case does not say how far its MTBFs may be off.",
            "Give it an MTBF error factor (mtbf_error_factor in the settings; 2 is half to double), "
            "or give components a factor or an MTBF source of their own.",
        )
