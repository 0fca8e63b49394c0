"""Compiled kernels on disk: one file for each, named by its fingerprint, in a folder of the user's.

A file's name settles its contents, so any number of installs and processes can share the folder.
"""

from __future__ import annotations

import contextlib
import itertools
import logging
import os
import pickle
import secrets
import sys
import time
import zlib
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
import locket
import numba
import numpy as np
from numba.core import config, serialize, sigutils
from numba.core.bytecode import FunctionIdentity
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.dispatcher import Dispatcher

from lorasp.runtime import folders
from lorasp.runtime.call_stubs import kept_apart_from
from lorasp.runtime.fingerprints import fingerprint

FILE_FORMAT = 3  # Other installs share the folder, and may lay their files out otherwise.
KEPT_DAYS = 60  # Since a file's last use: longer than a holiday. Files go only when something is compiled.

# Numba tells the symbols of its functions apart by a counter. Ours come from many processes, and must not clash.
FunctionIdentity._unique_ids = itertools.count(secrets.randbits(48))


class KernelCache(NullCache):
    """Takes the place of Numba's own cache in one kernel. Whatever goes wrong here, the kernel is compiled anew."""

    def __init__(self, kernel: Dispatcher) -> None:
        self._kernel = kernel

    def has(self, signature: Any) -> bool:
        return any(map(os.path.isfile, self._paths(signature)))

    @contextlib.contextmanager
    def claim(self, signature: Any, seconds: float) -> Iterator[bool]:
        """Wait this long for any other process that is compiling this kernel. Yield False if it is still at work."""
        path, is_ours = self._paths(signature)[-1].with_suffix(".kernel-lock"), True
        with contextlib.ExitStack() as held:
            try:
                path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
                held.enter_context(locket.lock_file(path, timeout=seconds, retry_period=0.01))
            except locket.LockError:
                is_ours = False
            except OSError:
                pass  # Nothing can be kept there, and so nothing shared.
            yield is_ours
        if is_ours:
            _remove(path)

    def load_overload(self, signature: Any, context: Any) -> CompileResult | None:
        context.refresh()
        for path in self._paths(signature):
            try:
                # zlib's checksum keeps damaged machine code from being run.
                callees, reduced = pickle.loads(zlib.decompress(path.read_bytes()))
                for callee, arguments in callees:
                    callee.compile(arguments)
                result = CompileResult._rebuild(context, *reduced)
            except FileNotFoundError:
                continue
            except Exception as error:
                logging.getLogger(__name__).info("Could not load %s: %r", path, error)
                continue
            with contextlib.suppress(OSError):
                os.utime(path)
            return result
        return None

    def save_overload(self, signature: Any, result: CompileResult) -> None:
        if result.library.has_dynamic_globals:  # Addresses, which hold in this process only.
            return
        path = self._paths(signature)[-1]
        unfinished = path.with_name(f"{secrets.token_hex(8)}.kernel")
        reduced = result._replace(type_annotation=None)._reduce()
        packed = zlib.compress(serialize.dumps((kept_apart_from(result), reduced)))
        try:
            _clear_out(path.parent)
            unfinished.write_bytes(packed)
            unfinished.replace(path)
        except OSError as error:
            logging.getLogger(__name__).info("Could not keep %s: %r", path, error)
            _remove(unfinished)

    def name(self, signature: Any) -> str:
        """Return a name for the kernel that is the same in every process, and that no other machine code has."""
        versions = sys.version_info[:3], numba.__version__, llvmlite.__version__, np.__version__
        options = config.OPT, config.BOUNDSCHECK, config.DEBUGINFO_DEFAULT, config.USING_SVML
        system, *processor = self._kernel.targetctx.codegen().magic_tuple()  # macOS appends its release to the first.
        setting = repr((FILE_FORMAT, versions, options, system.rstrip(".0123456789"), processor))
        arguments, _ = sigutils.normalize_signature(signature)
        return f"{self._kernel.__name__}-{fingerprint(self._kernel, arguments, setting)}"

    def _paths(self, signature: Any) -> tuple[Path, Path]:
        """Return where the bundle ships the kernel, and where we keep it."""
        name = f"{self.name(signature)}.kernel"
        return folders.shipped_kernels() / name, folders.kernel_cache() / name


@cache
def _clear_out(folder: Path) -> None:
    oldest = time.time() - KEPT_DAYS * 24 * 3600
    for path in folder.glob("*.kernel*"):
        with contextlib.suppress(OSError):
            if path.stat().st_mtime < oldest:
                path.unlink()


def _remove(path: Path) -> None:
    with contextlib.suppress(OSError):
        path.unlink()
