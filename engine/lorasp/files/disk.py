"""Reading and writing whole files, with faults in the user's words."""

from __future__ import annotations

import contextlib
import os
import shutil
import uuid
from pathlib import Path
from typing import TypeAlias

from lorasp.case.limits import MOST_UNPACKED_BYTES
from lorasp.case.problems import refusal

FilePath: TypeAlias = str | os.PathLike[str]


def read_bytes(path: FilePath) -> bytes:
    try:
        with Path(path).open("rb") as file:
            content = file.read(MOST_UNPACKED_BYTES + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise refusal(f"It cannot be read: {reason}.", "Check the name and folder.", source=str(path)) from error
    if len(content) > MOST_UNPACKED_BYTES:
        message = f"It is larger than the limit of {MOST_UNPACKED_BYTES >> 20} MB."
        raise refusal(message, "Save only the tables that are needed.", source=str(path))
    return content


def write_bytes(path: FilePath, content: bytes) -> None:
    """Write beside the file and then replace it, so that a crash or a full disk leaves the old one whole."""
    target = Path(path).resolve()
    draft = target.parent / f".lorasp-{uuid.uuid4().hex}.tmp"
    try:
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(0, "the file is read-only")
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        with contextlib.suppress(OSError):
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        remedy = "Close it in other programs, or save it in another place."
        raise refusal(f"It cannot be written: {error.strerror or error}.", remedy, source=str(path)) from error
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()
