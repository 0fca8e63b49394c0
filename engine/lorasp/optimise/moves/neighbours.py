"""The columns one step from a plan. A mix of them can exchange steps in any number of clusters at once."""

from __future__ import annotations

from lorasp.model.axes import Ints
from lorasp.optimise.moves.columns import Columns, note_column
from lorasp.optimise.moves.decision_moves import MOVE_ACTIONS, apply_policy, further_testers
from lorasp.optimise.moves.journal import mark, roll_back
from lorasp.optimise.moves.marginal_moves import step_size
from lorasp.optimise.moves.records import State
from lorasp.optimise.moves.shelves import change_stock
from lorasp.optimise.moves.stale_shelves import settle
from lorasp.runtime.jit import compiled_lightly


@compiled_lightly
def note_neighbours(s: State, columns: Columns, policies: Ints) -> None:
    """Note a column for each move with the stock as it is, and for each spare more or fewer, while tracking."""
    start, testers = mark(s), further_testers(s, columns)
    moves = len(policies) * MOVE_ACTIONS
    for component in range(len(s.components)):
        part = s.components[component].part
        for step in range(moves + 2 * len(s.places) * (s.parts[part].position == component)):
            if step < moves:
                policy, action = divmod(step, MOVE_ACTIONS)
                change = int(apply_policy(s, component, policies[policy, 0], policies[policy, 1], action))
            else:
                here, side = divmod(step - moves, 2)
                change = step_size(s, part, here, 2 * side - 1, 1.0)
                change_stock(s, part, here, change)
            if change and not s.totals[0].must_stop:
                settle(s)
                note_column(s, columns, columns.cluster[component], max(0.0, further_testers(s, columns) - testers))
            roll_back(s, start)
