"""Which decisions need which paid resource, and which of those resources tie decisions together."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lorasp.model.arrays import Model
from lorasp.model.axes import MOVE, REPAIR, Flags, Floats, Ints


@dataclass(frozen=True, kw_only=True)
class Sharing:
    """An installation is a resource at a location row; only those with a cost and several users are numbered here."""

    model: Model
    installation_costs: Floats  # [installations]
    need_choice: Ints  # [needs]: a flat index into [C, L, 3], sorted.
    need_installation: Ints  # [needs]
    surcharge: Floats  # [C, L, 3], per unit: the cost of the resources that nothing else uses.
    choices: Flags  # [C, L, 3]: usable, and within reach of some failed unit.

    def needed_for(self, taken: Flags) -> Flags:
        """[installations]: those that the choices [C, L, 3] need."""
        needed = np.zeros(len(self.installation_costs), dtype=bool)
        needed[self.need_installation[taken.ravel()[self.need_choice]]] = True
        return needed

    def lacking(self, installed: Flags) -> Ints:
        """[C, L, 3]: how many installations each choice needs beyond these."""
        counts = np.bincount(self.need_choice[~installed[self.need_installation]], minlength=self.choices.size)
        return counts.reshape(self.choices.shape)

    def per_installation(self, amounts: Floats) -> Floats:
        """[installations]: amounts [C, L, 3], summed over the choices that need each."""
        return np.bincount(
            self.need_installation, amounts.ravel()[self.need_choice], len(self.installation_costs)
        ).astype(float)

    def narrowed(self, choices: Flags, undecided: Flags) -> Sharing:
        """Keep just these choices, and number these installations anew. The other installations count as present."""
        kept = undecided[self.need_installation] & choices.ravel()[self.need_choice]
        return replace(
            self,
            installation_costs=self.installation_costs[undecided],
            need_choice=self.need_choice[kept],
            need_installation=(np.cumsum(undecided) - 1)[self.need_installation[kept]],
            choices=choices,
        )

    @cached_property
    def linked(self) -> Flags:
        """[C, L]: some choice here, or one that follows from it, needs an installation."""
        model, choices = self.model, self.choices
        network, product = model.network, model.product
        linked = np.zeros(model.shape, dtype=bool)
        linked.ravel()[self.need_choice // 3] = True
        for here, above in enumerate(network.parent.tolist()):
            shares = choices[:, here, REPAIR, None] & (model.repair_split[:, here] > 0)
            if above >= 0:
                linked[:, here] |= linked[:, above] & (choices[:, here, MOVE] | shares[:, MOVE])
            if not network.outsourced[here]:
                for level in product.indentures[:0:-1]:
                    parents = product.parent[level[linked[level, here]]]
                    linked[parents, here] |= shares[parents, REPAIR]
        return linked


def within_reach(model: Model, choices: Flags) -> Flags:
    """[C, L, 3]: those of the choices that some failed unit can come to."""
    return choices & model.reach(choices)[0][:, :, None]


def sharing_of(model: Model) -> Sharing:
    choices = within_reach(model, model.usable)
    choice, installation = _needs(model, choices)
    component, here, _ = np.unravel_index(choice, choices.shape)
    cost = model.installation_cost.ravel()

    # Basten et al. (2009), 4.4: a fixed cost with one user is a variable cost, if that user's volume is known.
    first, last = np.full(len(cost), len(choices)), np.full(len(cost), -1)
    np.minimum.at(first, installation, component)
    np.maximum.at(last, installation, component)
    volume = _known_volumes(model, choices)[component, here]
    alone = (first == last)[installation] & (volume > 0)
    surcharge = np.bincount(choice[alone], cost[installation[alone]] / volume[alone], minlength=choices.size)

    shared, need_installation = np.unique(installation[~alone], return_inverse=True)
    return Sharing(
        model=model,
        installation_costs=cost[shared],
        need_choice=choice[~alone],
        need_installation=need_installation,
        surcharge=surcharge.astype(float).reshape(choices.shape),
        choices=choices,
    )


def _needs(model: Model, choices: Flags) -> tuple[Ints, Ints]:
    """Pair each choice, flat in [C, L, 3], with each paid installation that it needs, flat in [R, L].

    A repair also needs what its scrapped and moved shares need.
    """
    component, action, resource = model.resources.needs.T
    is_paid = model.installation_cost[resource] > 0
    outright = choices[component, :, action] & (action != REPAIR)[:, None]
    through_repair = choices[component, :, REPAIR] & (model.repair_split[component, :, action] > 0)
    keys, size = [], model.installation_cost.size
    for marked, decided in ((outright, action), (through_repair, np.full_like(action, REPAIR))):
        need, here = np.nonzero(marked & is_paid)
        choice = np.ravel_multi_index((component[need], here, decided[need]), choices.shape)
        keys.append(choice * size + resource[need] * len(model.network) + here)
    return np.divmod(np.unique(np.concatenate(keys)), max(size, 1))


def _known_volumes(model: Model, choices: Flags) -> Floats:
    """[C, L]: the yearly number of units where either that many arrive or none, and 0 elsewhere."""
    origins = np.pad(np.cumsum(model.removal_shares > 0, axis=1), ((0, 0), (1, 0)))
    from_one_row: Flags = origins[:, model.network.end] - origins[:, :-1] == 1
    family, divides = model.product.family, ((model.success < 1) & choices[:, :, REPAIR]).any(axis=1)
    whole = np.bincount(family, divides)[family] == 0
    return model.units_under * (from_one_row & whole[:, None])
