"""A plan: what is done with each failed unit, and which spares are held."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple


class Decision(NamedTuple):
    component: str
    location: str
    action: str


class Stock(NamedTuple):
    component: str
    location: str
    quantity: int  # At each copy of the location.


class ResourceUnits(NamedTuple):
    resource: str
    location: str
    quantity: int  # At each copy of the location.


class NotLent(NamedTuple):
    """A part that the sites of a lending group keep to themselves."""

    component: str  # Any position of the part.
    location: str  # The one that supplies the group.


@dataclass(frozen=True, slots=True, kw_only=True)
class Plan:
    """The decisions for every location that a failed unit reaches, and the stock.

    The stocks of one part's positions add up.
    """

    decisions: tuple[Decision, ...] = ()
    stock: tuple[Stock, ...] = ()
    resources: tuple[ResourceUnits, ...] = ()  # One with hours and no row gets the fewest that carry its load.
    not_lent: tuple[NotLent, ...] = ()  # Every other part is lent wherever it can be.
