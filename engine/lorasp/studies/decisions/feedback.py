"""Why an iteration's LORA chose as it did: Table 1 of Basten, van der Heijden and Schutten (2011), cost by cost.

The paper charges an option its resources in full. Here each line is one way to treat a component while all others are
treated as chosen, so a resource that another component needs anyway costs nothing, and the chosen line is the cheapest.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import takewhile
from typing import Any

import numpy as np

from lorasp.case.tables import ACTIONS, Case
from lorasp.model.arrays import Model, as_choices
from lorasp.model.axes import DISCARD, MOVE, REPAIR, Actions, Flags, Floats, Ints, ratio, summed_by
from lorasp.model.compiler import build_model
from lorasp.optimise.lora.cheapest import cheapest_actions, cost_share, decision_costs
from lorasp.results.columns import COMPONENT, NAME, component_names, cost_columns
from lorasp.results.data_tables import Column, DataTable, yearly
from lorasp.results.decision_words import DecisionWords
from lorasp.results.number_formats import counted
from lorasp.results.result import Iteration
from lorasp.runtime.running import Stop, never
from lorasp.studies.comparison import Ending

CHOSEN = "chosen"
NOTE = (
    "Each line is one way to treat a component, with all others as chosen. "
    "A resource that others need anyway is shared, and costs this component nothing."
)


def feedback_table(case: Case, iteration: Iteration, stop: Stop = never) -> DataTable:
    """Tabulate the options of each component that is removed: the chosen one first, and then the others by cost."""
    round_, names = _Round(build_model(case), iteration, DecisionWords(case)), component_names(case)
    lines: dict[int, list[tuple[Any, ...]]] = defaultdict(list)
    for component, line in takewhile(lambda _: not stop(), round_.lines()):
        lines[component].append(line)
    rows = []
    for component, (chosen, *others) in lines.items():
        name = round_.model.product.ids[component]
        for line in (chosen, *sorted(others, key=lambda line: sum(line[1]))):
            option, costs, shared, fed_back = line
            extra, choice = (None, CHOSEN) if line is chosen else (sum(costs) - sum(chosen[1]), None)
            rows.append((name, names[name], option, *costs, sum(costs), extra, choice, shared, fed_back))
    currency = case.settings.currency
    columns = (
        *(COMPONENT, NAME, Column("Option", help="For the units that fail at that location or below it.")),
        cost_columns(currency)[0],
        yearly("Own resources", currency, help="One unit of each that no other component needs there."),
        yearly("Spares, as assumed", currency, help="The holding cost that this round expected for the option."),
        yearly("Items inside it", currency, help="What its repairs lead to inside it, with the resources installed."),
        yearly("Total", currency, help="The cost by which this round compared the options."),
        yearly("Extra cost", currency, help="Over the option that was chosen."),
        Column("Choice"),
        Column("Shared resources", help="Those that the option uses free of charge, as others need them anyway."),
        yearly("Spares, for the next round", currency, help="The holding cost that the next round will expect."),
    )
    return DataTable(f"Iteration {iteration.number}", columns, rows, NOTE)


class _Round:
    """An iteration as arrays. Units are per year, over all copies."""

    def __init__(self, model: Model, iteration: Iteration, words: DecisionWords) -> None:
        self.model, self._words, network, product = model, words, model.network, model.product
        cells = [(product.index[c], network.index[at], ACTIONS.index(action)) for c, at, action, _ in iteration.options]
        figures = np.zeros((*model.shape, 3, 3))
        figures[tuple(np.reshape(cells, (-1, 3)).T)] = np.transpose(
            [iteration.holding_before, iteration.holding_after, iteration.chosen]
        )
        self._fed_in, self._fed_back = (ratio(figures[..., n], model.units_under[:, :, None]) for n in (0, 1))
        self._variable, ends = decision_costs(model), figures[:, :, :MOVE, 2]
        self._outcomes = np.tile(np.eye(3), (*model.shape, 1, 1))  # What becomes of a unit, for each action decided.
        self._outcomes[:, :, REPAIR] = model.repair_split
        actions = np.where(ends.any(axis=2), ends.argmax(axis=2), MOVE).astype(np.int8)

        removed = model.repair_split[:, :, REPAIR] * ~network.outsourced  # The share of repairs that take out children.
        self._removals = model.removals * network.copies
        for level in product.indentures[1:]:
            parents = product.parent[level]
            repaired = self._decided(actions)[parents, :, REPAIR] * removed[parents]
            self._removals[level] = repaired * product.share[level, None]
        self._chosen = self._decided(actions)
        component, _, resource = model.resources.needs.T
        self._pairs, self._pair_of_need = np.unique(np.stack([component, resource]), axis=1, return_inverse=True)
        uses = self._uses_of(self._chosen)
        users = summed_by(self._pairs[1], uses.astype(float), len(model.resources.ids))
        self._others = users[self._pairs[1]] - uses  # [pairs, L]: how many other components use the resource there.
        self._is_shared = (self._others > 0) | model.resources.pinned[self._pairs[1]]

        standing = model.usable_with((users > 0) | model.resources.pinned)
        elsewhere, values = cheapest_actions(model, self._variable + self._fed_in, standing)
        self._actions = np.where(self._chosen.any(axis=2) | (elsewhere < 0), actions, elsewhere)
        self._children = np.zeros(model.shape)
        children = np.flatnonzero(product.parent >= 0)
        np.add.at(self._children, product.parent[children], cost_share(values[children], product.share[children, None]))
        self._children = np.where(removed > 0, self._children, 0.0) * removed

    def lines(self) -> Iterator[tuple[int, tuple[Any, ...]]]:
        """Yield the chosen line of each component, and then one for each other way to end its units at a location."""
        network = self.model.network
        yield from self._lines(self._chosen, np.flatnonzero(self._chosen.any(axis=(1, 2))))
        for here in reversed(range(len(network))):
            for end in (REPAIR, DISCARD):
                actions = self._actions.copy()
                actions[:, here : network.end[here]] = MOVE
                actions[:, here] = end
                decided = self._decided(actions)
                differs = ((decided > 0) != (self._chosen > 0)).any(axis=(1, 2))
                possible = ~((decided > 0) & ~self.model.usable).any(axis=(1, 2))
                yield from self._lines(
                    decided, np.flatnonzero(differs & possible), Ending(ACTIONS[end], network.ids[here])
                )

    def _lines(
        self, decided: Floats, components: Ints, end: Ending | None = None
    ) -> Iterator[tuple[int, tuple[Any, ...]]]:
        model, network = self.model, self.model.network
        repairs = decided[:, :, REPAIR]
        children = (np.where(repairs > 0, self._children, 0.0) * repairs).sum(axis=1)
        variable, fed_in, fed_back = (
            (decided * per_unit).sum(axis=(1, 2)).tolist()
            for per_unit in (self._variable, self._fed_in, self._fed_back)
        )
        uses = self._uses_of(decided)
        paid = (uses & ~self._is_shared) * model.installation_cost[self._pairs[1]]
        own = np.bincount(self._pairs[0], paid.sum(axis=1), len(model.product)).tolist()
        shared = self._named(uses & self._is_shared & [end is None or end.location == place for place in network.ids])
        ends = decided[:, :, :MOVE] > 0
        counts = ends.sum(axis=(1, 2)).tolist()
        for component in components[np.isfinite(children[components])].tolist():
            name = model.product.ids[component]
            if end is None:
                places = np.argwhere(ends[component]).tolist()
                option = self._words.endings(name, ((ACTIONS[action], network.ids[at]) for at, action in places))
            else:
                option = self._words.endings(name, [end]) + "; the rest as chosen" * (counts[component] > 1)
            costs = (variable[component], own[component], fed_in[component], float(children[component]))
            yield component, (option, costs, ", ".join(shared[component]) or None, fed_back[component])

    def _named(self, uses: Flags) -> dict[int, list[str]]:
        """Name, for each component, the resources of these uses and how many others it shares them with."""
        resources, locations, names = self.model.resources.ids, self.model.network.ids, defaultdict(list)
        for pair, here in np.argwhere(uses).tolist():
            (component, resource), others = self._pairs[:, pair].tolist(), int(self._others[pair, here])
            company = f"with {counted(others, 'other')}" if others else "pinned"
            names[component].append(f"{resources[resource]} at {locations[here]} ({company})")
        return names

    def _decided(self, actions: Actions) -> Floats:
        """Return [C, L, 3]: the units for which each action is decided, given where they are removed."""
        network, choices, arriving = self.model.network, as_choices(actions), self._removals.copy()
        passed_on = (choices * self._outcomes[:, :, :, MOVE]).sum(axis=2)
        for here in range(len(network) - 1, 0, -1):
            arriving[:, network.parent[here]] += arriving[:, here] * passed_on[:, here]
        return choices * arriving[:, :, None]

    def _uses_of(self, decided: Floats) -> Flags:
        """Return [pairs, L]: where these decisions bring a component and a resource that it needs together."""
        component, action, _ = self.model.resources.needs.T
        happens = np.einsum("nla,nla->nl", decided[component], self._outcomes[component, :, :, action])
        return (
            summed_by(self._pair_of_need.ravel(), happens, self._pairs.shape[1]) > 0
        ) & ~self.model.network.outsourced
