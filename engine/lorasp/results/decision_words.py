"""What becomes of each component's removed units, in a few words."""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Iterable, Sequence
from operator import attrgetter

from lorasp.case.causes import CAUSES
from lorasp.case.modes import IN_PLACE, modes_by_lru
from lorasp.case.phrases import in_a_series
from lorasp.case.plan import Plan
from lorasp.case.systems import groups_of
from lorasp.case.tables import Case
from lorasp.case.trees import failing_rows, failures_left, failures_per_hour, tree_of

MOST_PLACES = 4  # One cell names at most so many locations. The columns of the Decisions table have them all.
NEVER_FAILS, NO_REMOVALS = "never fails", "no removals"


class DecisionWords:
    """The words for the decisions of one case's plans, which every table shares."""

    def __init__(self, case: Case, *, whole: bool = False) -> None:
        """Prepare the words for a case. With `whole`, every location is named, however many there are."""
        self._is_whole = whole
        self._case, self.tree, self._modes = case, tree_of(case.components), modes_by_lru(case)
        with_systems = {group.location for group in groups_of(case)}
        self._sites = [place.id for place in case.locations if place.id in with_systems]
        self._works = self._works_by_component()

    def action(self, component: str, action: str | None) -> str | None:
        """Name an action. For units that have not failed, what a plan calls a repair is a test or an overhaul."""
        return self._works[component][0] if action == "repair" and component in self._works else action

    def endings(self, component: str, endings: Iterable[tuple[str, str]]) -> str:
        """Describe where a component's units end, as in "repair at all sites; discard at depot". Moves go unsaid."""
        places = defaultdict(list)
        for action, place in endings:
            places[action].append(place)
        verbs = {"repair": in_a_series(self._works.get(component, ["repair"])), "discard": "discard"}
        return "; ".join(f"{verb} at {self.places(places[action])}" for action, verb in verbs.items() if places[action])

    def places(self, places: Sequence[str]) -> str:
        """Name the locations briefly, as in "base, depot", "all sites" or "all sites but Bergen"."""
        if len(places) <= 2:
            return ", ".join(places)
        named, sites = set(places), set(self._sites)
        missing = [site for site in self._sites if site not in named]
        if len(sites & named) < 3 or 2 * len(missing) >= len(sites & named):
            return self._listed(places)
        others = [place for place in places if place not in sites]
        everywhere = f"all sites but {self._listed(missing)}" if missing else "all sites"
        return f"{self._listed(others)} and {everywhere}" if others else everywhere

    def of_plan(self, plan: Plan) -> dict[str, str]:
        """Describe the plan's decision for every component, by id and in tree order."""
        components, tree = self._case.components, self.tree
        vendors = {place.id for place in self._case.locations if place.outsourced}
        ends: dict[str, list[tuple[str, str]]] = defaultdict(list)
        for component, place, action in plan.decisions:
            if action != "move":
                ends[component].append((action, place))
        words = {components[row].id: NEVER_FAILS for row in tree.order}
        said: dict[tuple[object, ...], str] = {}  # Thousands of components share a few descriptions.
        for row in failing_rows(components, tree):
            item, parent = components[row], components[row].parent
            modes = [mode for mode in self._modes.get(item.id, ()) if not mode.never_fails]
            if item.id in ends:
                alike = (*self._works.get(item.id, ()), *ends[item.id])
                words[item.id] = said[alike] = said.get(alike) or self.endings(item.id, ends[item.id])
            elif item.mode == IN_PLACE:
                words[item.id] = "repair in place"
            elif any(mode.id in ends or mode.mode == IN_PLACE for mode in modes):
                words[item.id] = "by its modes"
            elif item.mode or not parent:
                words[item.id] = NO_REMOVALS
            elif parent in ends:
                words[item.id] = _with_its_assembly(ends[parent], vendors)
            else:
                words[item.id] = words[parent] if words[parent].endswith(_WITH_IT) else NO_REMOVALS
        return words

    def _listed(self, places: Sequence[str]) -> str:
        is_short = self._is_whole or len(places) <= MOST_PLACES
        return ", ".join(places) if is_short else in_a_series(places, MOST_PLACES - 1)

    def _works_by_component(self) -> dict[str, list[str]]:
        """List what a workshop does with the units of each component, where that is not repair alone."""
        components, tree, works = self._case.components, self.tree, {}
        rates, is_special = None, attrgetter("mode", *(cause.amount_field for cause in CAUSES.values()))
        for row in itertools.compress(itertools.count(), map(any, map(is_special, components))):
            item = components[row]
            if item.mode in CAUSES:
                works[item.id] = [CAUSES[item.mode].work]
                continue
            apart = {mode.mode for mode in self._modes.get(item.id, ())}
            own = [cause for name, cause in CAUSES.items() if getattr(item, cause.amount_field) and name not in apart]
            if own:
                rates = rates or failures_per_hour(components, tree)
                fails = failures_left(components, tree, rates, row) > 0
                works[item.id] = ["repair"] * fails + [cause.work for cause in own if cause.is_planned or not fails]
        return works


_WITH_IT = " with its assembly"


def _with_its_assembly(ends: Sequence[tuple[str, str]], vendors: set[str]) -> str:
    """Say what becomes of an item that has no decision, given where its assembly ends.

    Only a repair in our own network takes anything out of an assembly.
    """
    repairs = [place in vendors for action, place in ends if action == "repair"]
    if not all(repairs):
        return NO_REMOVALS
    fates = ["repaired by the vendor"] * bool(repairs) + ["discarded"] * (len(repairs) < len(ends))
    return " or ".join(fates) + _WITH_IT
