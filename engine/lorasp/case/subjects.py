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
    Subject.OPERATIONAL: "Replacement time, logistic delay and planned downtime, beside the wait for spares.",
    Subject.SYSTEM_TYPES: "Variants that share stock and resources: where they are, and what each contains.",
    Subject.REDUNDANCY: "Systems that work with k of their n units, active or on standby.",
    Subject.DUTY: "Units that run part of the time, and removed units that prove sound.",
    Subject.OVERHAULS: "Removals on a schedule of running time.",
    Subject.USAGE: "Kilometres, cycles or landings in place of operating hours.",
    Subject.OWNED: "Spares that have been bought already.",
    Subject.TESTERS: "Resources with limited hours: how many to buy, and the queue for them.",
    Subject.LIFE_CYCLE: "The present value of the yearly cost over the programme's life.",
    Subject.UNCERTAINTY: "How far the MTBFs may be off.",
    Subject.LUMPS: "Units that come off several at a time, so that demand varies more than chance alone explains.",
    Subject.ORDER_QUANTITIES: "Parts that are bought in boxes or with a minimum order.",
    Subject.CRITICALITY: "LRUs whose absence stops the system only some of the time, or never.",
    Subject.FILL_RATES: "A share of the demand that the stock must meet at once, whatever the availability.",
    Subject.MODES: "Ways in which an LRU comes off, each with its own repair decision.",
    Subject.LENDING: "Sites that borrow a spare from each other when they are out.",
    Subject.PRICE_SHARES: "Repair costs that follow the price.",
    Subject.GUESSES: "Values that are still to be confirmed.",
}


def subjects_used(document: Tables) -> tuple[Subject, ...]:
    """The subjects that have a row or a filled cell, even one that holds the default, in the order above."""
    used = set()
    for table in (document.schema.settings, *document.schema.tables):
        if rows := document.rows(table.name):
            used.add(table.subject)
            for field in table.fields:
                if field.subject and any(map(is_not, map(attrgetter(field.attribute), rows), repeat(None))):
                    used.add(field.subject)
    return tuple(subject for subject in Subject if subject in used)
