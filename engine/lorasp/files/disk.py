"""Reading and writing whole files, with faults in the user's words."""

from __future__ import annotations

import contextlib
import errno
import os
import shutil
import sys
import time
import uuid
from pathlib import Path
from typing import BinaryIO

from lorasp.case.limits import MOST_UNPACKED_BYTES
from lorasp.case.problems import InputError, refusal
from lorasp.files.paths import FilePath, behind_links, check_name, is_cut_off, reachable

if sys.platform != "win32":
    import fcntl

LONGEST_SAVE_SECONDS = 600  # A draft that has not grown for this long has lost its writer.
LONGEST_NAME = 255  # The usual disks of Windows, macOS and Linux all have this limit.
HOLD_SECONDS = 1.0  # Virus scanners, indexers and OneDrive hold a file for a moment after each change.
_DRAFT = ".lorasp-{}.tmp"
_CUT_OFF = "its drive or network share cannot be reached", "Check the name and the connection, or use another place."


def read_bytes(path: FilePath) -> bytes:
    try:
        with _opened(reachable(path)) as file:
            content = file.read(MOST_UNPACKED_BYTES + 1)
    except (OSError, ValueError) as error:
        reason, remedy = getattr(error, "strerror", None) or error, "Check the name and folder."
        if isinstance(error, OSError) and is_cut_off(path):
            reason, remedy = _CUT_OFF
        elif isinstance(error, PermissionError) and not is_folder(path):
            remedy = "Close it in Excel or any other program, or check that you may read it."
        raise refusal(f"It cannot be read: {reason}.", remedy, source=str(path)) from error
    if len(content) > MOST_UNPACKED_BYTES:
        message = f"It is larger than the limit of {MOST_UNPACKED_BYTES >> 20} MB."
        raise refusal(message, "Save only the tables that are needed.", source=str(path))
    return content


def is_folder(path: FilePath) -> bool:
    """Whether the path is a folder.

    Unlike `Path.is_dir`, this raises nothing if it is barred or its network is gone.
    """
    return os.path.isdir(reachable(path))  # noqa: PTH112


def _opened(path: Path) -> BinaryIO:
    """Opens a file to read it, even while Excel has it open.

    Excel holds a workbook from OneDrive with the right to delete it, which Python's `open` does not share.
    """
    try:
        return path.open("rb")
    except PermissionError:
        if sys.platform == "win32":
            import ctypes
            import msvcrt

            read, share_all, existing = ctypes.c_uint32(0x80000000), 7, 3
            create_file = ctypes.WinDLL("kernel32").CreateFileW
            create_file.restype = ctypes.c_ssize_t
            if (handle := create_file(str(path), read, share_all, None, existing, 0, None)) != -1:
                return os.fdopen(msvcrt.open_osfhandle(handle, os.O_RDONLY), "rb")
        raise


def write_bytes(path: FilePath, content: bytes) -> None:
    """Writes a draft beside the file and then replaces the file, so that a crash leaves the old one whole."""
    check_name(path)
    try:
        _write(behind_links(path), content)
    except OSError as error:
        raise _unwritable(path, error) from error


def _write(target: Path, content: bytes) -> None:
    draft = reachable(target.parent / _DRAFT.format(uuid.uuid4().hex))
    try:
        if target.exists() and not os.access(target, os.W_OK):
            raise PermissionError(0, "the file is read-only")
        _remove_abandoned_drafts(draft.parent)
        with draft.open("xb") as file:
            _lock(file)
            _copy_permissions(target, draft)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
            if sys.platform == "win32":
                file.close()  # An open file cannot be renamed there; elsewhere it keeps its lock until it is.
            _replace(draft, target)
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def _replace(draft: Path, target: Path) -> None:
    """Puts the draft in the file's place. Windows refuses while any program has either open, so this tries again."""
    deadline = time.monotonic() + HOLD_SECONDS
    while True:
        try:
            draft.replace(target)
            return
        except PermissionError as error:
            if sys.platform != "win32" or is_folder(target):
                raise
            if time.monotonic() > deadline:
                raise PermissionError(0, "another program has it open, or you may not change it") from error
        time.sleep(HOLD_SECONDS / 20)


def _unwritable(path: FilePath, error: OSError) -> InputError:
    reason, remedy = error.strerror or error, "Close it in other programs, or save it in another place."
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        remedy = "Make room on the disk, or save it in another place."
    elif is_cut_off(path):
        reason, remedy = _CUT_OFF
    elif len(Path(path).name) > LONGEST_NAME or error.errno == errno.ENAMETOOLONG:
        reason, remedy = "its name is too long", "Choose a shorter one."
    elif error.errno == errno.ENOENT:
        reason, remedy = "its folder does not exist", "Create the folder, or choose another."
    return refusal(f"It cannot be written: {reason}.", remedy, source=str(path))


def _copy_permissions(target: Path, draft: Path) -> None:
    """Gives the draft the old file's permissions, as far as allowed. Only root can give a file to another owner."""
    if sys.platform != "win32":
        with contextlib.suppress(OSError):
            old = target.stat()
            os.chown(draft, -1, old.st_gid)
            os.chown(draft, old.st_uid, -1)
    with contextlib.suppress(OSError):
        shutil.copystat(target, draft)  # On Linux this copies the access lists too.
    with contextlib.suppress(OSError):
        os.utime(draft)


def _remove_abandoned_drafts(folder: Path) -> None:
    """Deletes the drafts of saves that were killed halfway. A writer that is alive has locked its draft."""
    for draft in folder.glob(_DRAFT.format("[0-9a-f]" * 32)):
        with contextlib.suppress(OSError):
            with draft.open("rb") as file:
                state = os.fstat(file.fileno())
                has_no_writer = state.st_size > 0 and _lock(file)
            if has_no_writer or state.st_mtime < time.time() - LONGEST_SAVE_SECONDS:
                draft.unlink()


def _lock(file: BinaryIO) -> bool:
    """Locks the file. Returns False if another process has the lock, or if this system has no such locks."""
    if sys.platform != "win32":
        with contextlib.suppress(OSError):
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            return True
    return False
