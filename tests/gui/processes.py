"""For tests that wait on other processes."""

from pathlib import Path

import psutil

ROOT = Path(__file__).parents[2]
PATIENCE_MS = 300_000  # The first solve on a new machine compiles the kernels.


def have_ended(process_ids):
    def has_ended(process_id):
        try:
            return psutil.Process(process_id).status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    return all(map(has_ended, process_ids))
