"""The systems: where they stand, what each contains, and the targets that their availability must meet."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lorasp.model.axes import Flags, Floats, Ints, summed_by

STANDARD_TYPE = -1


@dataclass(frozen=True, kw_only=True)
class Fleet:
    """A group is the systems of one type at one copy of a location. Groups are sorted by location.

    An LRU's figures include its modes, whose own rows are 0.
    """

    location: Ints  # [G]
    system_type: Ints  # [G]: an index into `type_ids`, or STANDARD_TYPE.
    systems: Floats  # [G]
    usage: Floats  # [G], of one system in a year.
    planned_downtime: Floats  # [G]
    delay_years: Floats  # [G]: the logistic delay of an unplanned removal.
    quantity: Floats  # [F, G]: units in one system; 0 if the LRU is not fitted.
    required: Floats  # [F, G]
    removals: Floats  # [F, G]: from one system in a year, for all causes.
    unplanned: Floats  # [F, G]: the events that stop the system while another unit is fitted, or this one mended.
    standby: Flags  # [F]
    replace_years: Floats  # [F]: the mean replacement time over those events.
    criticality: Floats  # [F]
    min_fill_rate: Floats  # [F]; 0 where there is none.
    type_ids: tuple[str, ...]
    type_minimum: Floats  # [types]; 0 where there is none.
    is_operational: bool  # Whether the targets are for operational availability, or else for supply availability.

    def __len__(self) -> int:
        return len(self.location)

    def at_locations(self, per_system: Floats, locations: int) -> Floats:
        """[n, L]: the amounts for one system of each group [n, G], summed over the systems at one copy."""
        return summed_by(self.location, (per_system * self.systems).T, locations).T

    @cached_property
    def critical_removals(self) -> Floats:
        """[F, G]: the removals that stop the system if they have to wait for a spare."""
        return self.removals * self.criticality[:, None]

    @cached_property
    def fitting(self) -> Floats:
        """[F, G]: the mean number of units being fitted to one system, as far as that stops it."""
        years = self.replace_years[:, None] + self.delay_years
        return np.nan_to_num(self.unplanned) * years * self.criticality[:, None]

    @cached_property
    def planned_loss(self) -> Floats:
        """[G]: -log of the share of time outside planned maintenance."""
        return -np.log1p(-self.planned_downtime)

    @property
    def counted_fitting(self) -> Floats:
        """[F, G]: `fitting` if the targets are for operational availability, and otherwise 0."""
        return self.fitting * self.is_operational

    @property
    def counted_planned_loss(self) -> Floats:
        return self.planned_loss * self.is_operational

    @property
    def unavoidable_loss(self) -> Floats:
        """[G]: about the loss that the targets count and that no spare avoids."""
        return (self.counted_fitting * ~self.is_redundant).sum(axis=0) + self.counted_planned_loss

    @cached_property
    def has_other_downtime(self) -> bool:
        """Whether operational availability differs from supply availability."""
        return bool(self.fitting.any() or self.planned_downtime.any())

    @cached_property
    def is_redundant(self) -> Flags:
        """[F, G]: whether a system has more units of the LRU than it requires."""
        return self.required < self.quantity


class Minimum(NamedTuple):
    """A least availability for the mean over some of the systems: those at a location, or those of a type."""

    where: str  # Completes "the minimum availability ...".
    weights: Floats  # [G], adding up to 1.
    least: float
    location: str | None = None  # Either this or `system_type` says whose minimum it is.
    system_type: str | None = None
