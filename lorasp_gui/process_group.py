"""The engine process and all that it has started, as a group that is ended together."""

from __future__ import annotations

import contextlib
import ctypes
import os
import signal
import sys

if sys.platform == "win32":
    from ctypes import wintypes

    _kernel = ctypes.WinDLL("kernel32")
    _kernel.CreateJobObjectW.restype = _kernel.OpenProcess.restype = wintypes.HANDLE
    _EXTENDED_LIMITS, _KILL_ON_JOB_CLOSE, _SET_QUOTA_AND_TERMINATE = 9, 0x2000, 0x0101

    class _Limits(ctypes.Structure):
        """JOBOBJECT_EXTENDED_LIMIT_INFORMATION, of which we set the flags alone."""

        _fields_ = (("times", ctypes.c_int64 * 2), ("flags", wintypes.DWORD), ("others", ctypes.c_byte * 124))

    class ProcessGroup:
        """A job object. Windows ends its processes when our handle closes, and so also if we are killed."""

        def __init__(self, leader: int) -> None:
            self._job = wintypes.HANDLE(_kernel.CreateJobObjectW(None, None))
            limits = _Limits(flags=_KILL_ON_JOB_CLOSE)
            _kernel.SetInformationJobObject(self._job, _EXTENDED_LIMITS, ctypes.byref(limits), ctypes.sizeof(limits))
            process = wintypes.HANDLE(_kernel.OpenProcess(_SET_QUOTA_AND_TERMINATE, False, leader))
            _kernel.AssignProcessToJobObject(self._job, process)  # If Windows refuses, each process follows its parent.
            _kernel.CloseHandle(process)

        def end(self) -> None:
            _kernel.TerminateJobObject(self._job, 1)
            _kernel.CloseHandle(self._job)

else:

    class ProcessGroup:
        """A POSIX process group, which exists once its leader has called `lead`."""

        def __init__(self, leader: int) -> None:
            self._leader = leader

        def end(self) -> None:
            with contextlib.suppress(OSError):
                os.killpg(self._leader, signal.SIGKILL)


def lead() -> None:
    """Make the engine process the leader of a group. It calls this before it starts any other process."""
    if sys.platform != "win32":
        os.setsid()


def end_our_own() -> None:
    """End the engine process and its group, once the window has gone.

    On Windows the system has then ended the job object itself.
    """
    if sys.platform != "win32":
        ProcessGroup(os.getpid()).end()
    os._exit(1)
