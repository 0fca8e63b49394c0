"""Functions for the engine process to call in tests."""

import gc
import multiprocessing
import os
import time
from concurrent.futures import ProcessPoolExecutor

from lorasp.case.problems import refusal


def count_to(last, *, stop, on_progress):
    for number in range(1, last + 1):
        on_progress(number)
    return "counted"


def wait_for_stop(*, stop, on_progress):
    on_progress("waiting")
    while not stop():
        time.sleep(0.005)
    return "stopped"


def report_and_hang(report, *_arguments, stop, on_progress):
    on_progress(report)
    time.sleep(600)


def hold_a_worker(*, stop, on_progress):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as workers:
        on_progress((os.getpid(), workers.submit(os.getpid).result()))
        workers.submit(time.sleep, 600).result()


def refuse(*, stop, on_progress):
    raise refusal("The pump has no price.", "Enter one.")


def divide_by_zero(*, stop, on_progress):
    return 1 / 0


def compile_a_kernel(*, stop, on_progress):
    from lorasp.runtime.jit import compiled

    new = time.time_ns()
    return compiled(lambda: new)()


def kernels_in_memory(*, stop, on_progress):
    from numba.core.dispatcher import Dispatcher

    kernels = (item for item in gc.get_objects() if isinstance(item, Dispatcher))
    return sum(len(kernel.overloads) for kernel in kernels)


def move_home(folder, *, stop, on_progress):
    os.environ["LORASP_HOME"] = str(folder)
