"""The further subjects of a case, which a user switches on by name, and which show once a file uses them."""

from __future__ import annotations

from enum import StrEnum
from itertools import repeat
from operator import attrgetter, is_not

from lorasp.case.fields import Tables


class Subject(StrEnum):
    OPERATIONAL = "operational availability"
    SYSTEM_TYPES = "system types"
    REDUNDANCY = "redundancy"
    DUTY = "duty and no-fault-found"
    OVERHAULS = "overhauls"
    USAGE = "usage"
    OWNED = "owned spares"
    TESTERS = "testers' hours"
    LIFE_CYCLE = "life-cycle cost"
    UNCERTAINTY = "uncertainty"
    LUMPS = "lumpy demand"
    ORDER_QUANTITIES = "order quantities"
    CRITICALITY = "criticality"
    FILL_RATES = "least fill rates"
    MODES = "failure modes"
    LENDING = "lending"
    # These two are ways to enter data, no part of the model, and need no switching on.
    PRICE_SHARES = "costs as a share of the price"
    GUESSES = "guessed values"

    @property
    def help(self) -> str:
        return _HELP[self]


_HELP = {
    Subject.OPERATIONAL: (
        "Availability counts replacement time, logistic delay and planned downtime as well as the wait for spares."
    ),
    Subject.SYSTEM_TYPES: "The fleet has variants with different LRUs, which share stock and resources.",
    Subject.REDUNDANCY: "A system works with fewer units of an LRU than it has. The others run too, or stand by.",
    Subject.DUTY: "Some LRUs run only part of the time, or are removed although they have no fault.",
    Subject.OVERHAULS: "Some LRUs are removed for an overhaul after a fixed running time.",
    Subject.USAGE: "Usage and MTBFs are counted in kilometres, cycles or landings instead of operating hours.",
    Subject.OWNED: "You have bought some spares already.",
    Subject.TESTERS: "Resources have limited hours, so the plan says how many to buy and counts the queue for them.",
    Subject.LIFE_CYCLE: "The results also give the present value of the yearly cost over the programme's life.",
    Subject.UNCERTAINTY: "You say how far the MTBFs may be off.",
    Subject.LUMPS: "Some LRUs come off several at a time, so that demand varies more than chance alone explains.",
    Subject.ORDER_QUANTITIES: "Some parts are bought in boxes or with a minimum order.",
    Subject.CRITICALITY: "The lack of some LRUs stops the system only some of the time, or never.",
    Subject.FILL_RATES: "The stock must meet a share of the demand at once, whatever the availability.",
    Subject.MODES: "An LRU fails or is removed in several ways, each with its own repair decision.",
    Subject.LENDING: "Sites borrow spares from each other when they run out.",
    Subject.PRICE_SHARES: "Some repair costs are a share of the price.",
    Subject.GUESSES: "Some values are still to be confirmed.",
}


def subjects_used(document: Tables) -> tuple[Subject, ...]:
    """Return the subjects that have a row or a filled cell, even one that holds the default, in the order above."""
    used = set()
    for table in (document.schema.settings, *document.schema.tables):
        if rows := document.rows(table.name):
            used.add(table.subject)
            for field in table.fields:
                if field.subject and any(map(is_not, map(attrgetter(field.attribute), rows), repeat(None))):
                    used.add(field.subject)
    return tuple(subject for subject in Subject if subject in used)
