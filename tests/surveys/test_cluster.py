import socket
import sys
from concurrent.futures import ThreadPoolExecutor

import distributed
import psutil
import pytest
from surveys.faults import faulty, has_ended, pids, wait_for

import killing
from killing.metrics import catalogue
from killing.surveys import cluster


def loopback_cluster(**options):
    # A scheduler serves HTTP even without its dashboard, so that too is kept on a free loopback port.
    quiet = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    return distributed.LocalCluster(
        host="127.0.0.1", protocol="tcp://", dashboard_address=None, scheduler_kwargs=quiet, **options
    )


@pytest.fixture(scope="module")
def address():
    with loopback_cluster(n_workers=2, threads_per_worker=1, processes=True) as running:
        yield running.scheduler_address


def test_workers_need_none_of_the_clients_files(address, tmp_path):
    file = tmp_path / "hole.toml"
    file.write_text(catalogue.lookup("kerr").text)
    table = killing.survey(
        file, values={"a": 0}, solve=True, scheduler=address, progress=lambda _: file.unlink(missing_ok=True)
    )
    assert [(row.found, row.complete, row.jump) for row in table] == [(2, True, None), (4, True, 2)]


def test_a_dask_worker_killed_midway_loses_no_row(address, with_faults, tmp_path):
    fault = faulty("hangs once", tmp_path)
    metrics = ["kerr", fault, faulty("flint allocates", tmp_path)]
    with ThreadPoolExecutor() as threads:
        running = threads.submit(killing.survey, metrics, scheduler=address, memory="400MB")
        [job] = wait_for(lambda: pids(fault))
        dask_worker = psutil.Process(job).parent().parent()
        assert dask_worker.parent() == psutil.Process()
        dask_worker.kill()
        table = running.result()
    assert [(row.status, row.upper_bound) for row in table] == [("done", 2), ("done", 3), ("memory", None)]
    wait_for(lambda: has_ended(job))


def test_a_lost_scheduler_ends_the_survey():
    with loopback_cluster(n_workers=0) as empty, ThreadPoolExecutor() as threads:
        running = threads.submit(killing.survey, "sphere", scheduler=empty.scheduler_address)
        wait_for(lambda: empty.scheduler.tasks)
        empty.close()
        [row] = running.result(40)
    assert row.status == "failed" and "Dask" in row.message


def test_an_unreachable_scheduler(run, monkeypatch, tmp_path):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.3)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
    status, out, err = run("survey", "sphere", "--scheduler", address, "--results", tmp_path / "results")
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert f"cannot reach a Dask scheduler at {address}" in err and not any(tmp_path.iterdir())


def test_the_missing_extra(run, monkeypatch, address):
    monkeypatch.setitem(sys.modules, "distributed", None)
    status, _, err = run("survey", "sphere", "--scheduler", address)
    assert status == 2 and "killing-equations[dask]" in err
