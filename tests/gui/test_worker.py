import subprocess
import sys
from types import SimpleNamespace

import psutil

from lorasp import InputError
from lorasp_gui import engine_calls, worker
from lorasp_gui.engine_process import EngineError
from lorasp_gui.worker import EngineCrashError
from tests.gui import jobs
from tests.gui.processes import PATIENCE_MS, ROOT, have_ended


def wait_for(qtbot, signal):
    with qtbot.waitSignal(signal, timeout=PATIENCE_MS) as heard:
        pass
    return heard.args[0] if heard.args else None


def test_reports_arrive_in_order_before_the_value(engine, qtbot):
    heard = []
    job = engine.submit(jobs.count_to, 3)
    job.progress.connect(heard.append)
    job.finished.connect(heard.append)
    wait_for(qtbot, job.ended)
    assert heard == [1, 2, 3, "counted"]


def test_a_stop_that_is_honoured_keeps_the_process(engine, qtbot):
    job = engine.submit(jobs.wait_for_stop)
    wait_for(qtbot, job.progress)
    process = engine.process_id
    job.stop()
    assert wait_for(qtbot, job.finished) == "stopped"
    assert engine.process_id == process


def test_a_job_stopped_while_it_waits_ends_at_once_and_never_runs(engine, qtbot):
    first, second = engine.submit(jobs.wait_for_stop), engine.submit(jobs.count_to, 1)
    heard = []
    second.progress.connect(heard.append)
    wait_for(qtbot, first.progress)
    second.stop()
    wait_for(qtbot, second.killed)
    first.stop()
    wait_for(qtbot, engine.submit(jobs.count_to, 1).finished)
    assert heard == []


def test_a_background_job_gives_way(engine, qtbot):
    background = engine.submit(jobs.wait_for_stop)
    background.gives_way = True
    assert wait_for(qtbot, engine.submit(jobs.count_to, 1).finished) == "counted"


def test_bad_input_keeps_its_problems_and_a_bug_its_traceback(engine, qtbot):
    refused = wait_for(qtbot, engine.submit(jobs.refuse).failed)
    assert isinstance(refused, InputError)
    assert refused.problems[0].remedy == "Enter one."
    bug = wait_for(qtbot, engine.submit(jobs.divide_by_zero).failed)
    assert isinstance(bug, EngineError)
    assert "in divide_by_zero" in str(bug)


def test_a_stop_that_is_ignored_ends_the_process_and_its_workers(own_engine, qtbot):
    job = own_engine.submit(jobs.hold_a_worker)
    processes = wait_for(qtbot, job.progress)
    job.stop()
    wait_for(qtbot, job.killed)
    qtbot.waitUntil(lambda: have_ended(processes), timeout=PATIENCE_MS)
    assert wait_for(qtbot, own_engine.submit(jobs.count_to, 1).finished) == "counted"


def test_the_engine_ends_where_the_system_refuses_it_a_group(own_engine, qtbot, monkeypatch):
    monkeypatch.setattr(worker, "ProcessGroup", lambda _leader: SimpleNamespace(end=lambda: None))
    job = own_engine.submit(jobs.report_and_hang, "started")
    wait_for(qtbot, job.progress)
    process = own_engine.process_id
    job.stop()
    wait_for(qtbot, job.ended)
    assert have_ended([process])


def test_a_crash_is_reported_and_leaves_no_worker(own_engine, qtbot):
    job = own_engine.submit(jobs.hold_a_worker)
    processes = wait_for(qtbot, job.progress)
    psutil.Process(processes[0]).kill()
    assert isinstance(wait_for(qtbot, job.failed), EngineCrashError)
    qtbot.waitUntil(lambda: have_ended(processes), timeout=PATIENCE_MS)


def test_the_engine_and_its_workers_end_when_the_program_is_killed(qtbot):
    script = """if True:
        import os
        from PySide6.QtCore import QCoreApplication
        from lorasp_gui.worker import Engine
        from tests.gui import jobs
        application, engine = QCoreApplication(), Engine()
        engine.submit(jobs.hold_a_worker).progress.connect(lambda ids: print(os.getpid(), *ids, flush=True))
        application.exec()"""
    with subprocess.Popen([sys.executable, "-c", script], cwd=ROOT, stdout=subprocess.PIPE) as program:
        processes = [int(word) for word in program.stdout.readline().split()]
        psutil.Process(processes[0]).kill()  # On Windows, `program` is only the environment's launcher.
    assert len(processes) == 3
    qtbot.waitUntil(lambda: have_ended(processes), timeout=PATIENCE_MS)


def test_the_engine_says_when_it_compiles(engine, qtbot):
    heard = []
    engine.compiling.connect(heard.append)
    wait_for(qtbot, engine.submit(jobs.compile_a_kernel).finished)
    assert heard == [True, False]


def test_a_job_does_not_wait_while_the_kernels_are_first_compiled(own_engine, qtbot, monkeypatch, tmp_path):
    monkeypatch.setenv("LORASP_KERNELS", str(tmp_path))
    warming = own_engine.submit(engine_calls.warm_up)
    warming.gives_way = True
    wait_for(qtbot, own_engine.compiling)

    assert wait_for(qtbot, own_engine.submit(jobs.kernels_in_memory).finished) == 0
