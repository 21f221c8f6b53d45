import itertools
import os
import signal
import socket
import sys
from contextlib import contextmanager

import numpy as np
import openpyxl
import pytest

from derivations.tables import runners
from derivations.tables.grid import Grid, parse_axis
from derivations.tables.job import Job
from derivations.tables.runners import on_this_machine
from derivations.tables.sweep import sweep
from symbolic.errors import InputError


def grid(**axes):
    return Grid({name: parse_axis(name, text) for name, text in axes.items()})


def assert_whole_sweep(path, size):
    """The sweep of margin over PD = 0.25, 0.5 and R = 1 ... size, with r = 1."""
    expected = [[PD, R, PD * R - 1] for PD, R in itertools.product((0.25, 0.5), range(1, size + 1))]
    assert path.read_text().startswith("PD,R,margin\n")
    assert np.loadtxt(path, delimiter=",", skiprows=1).tolist() == expected


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("-0.3:0.3:7", [-0.3, -0.2, -0.1, 0, 0.1, 0.2, 0.3]),
        ("1:0:3", [1, 0.5, 0]),
        ("1e-4:10%:4:log", [0.0001, 0.001, 0.01, 0.1]),
        ("0.1, 5%,1/4", [0.1, 0.05, 0.25]),
    ],
)
def test_axes(text, values):
    assert grid(x=text).columns(0, len(values))["x"].tolist() == values


@pytest.mark.parametrize(
    "text", ["0:1", "0:1:0.1", "0:1:1", "0:1:-3", "0:1:5:lg", "0:1:5:log", "a:1:5", "0:1e999:5", "0:1:1e12"]
)
def test_bad_axes(text):
    with pytest.raises(InputError):
        grid(x=text)


def test_the_limit_is_on_the_whole_grid():
    assert grid(x="0:1:10000", y="0:1:10000").size == 10**8
    with pytest.raises(InputError, match="10,000 by 10,001 points"):
        grid(x="0:1:10000", y="0:1:10001")


@pytest.mark.parametrize("jobs", [1, 2])
def test_blocks_are_written_in_order(tmp_path, margin, quiet, jobs):
    sweep(
        Job(margin, {"r": "1"}), grid(PD="0.25,0.5", R="1:1750:1750"), tmp_path / "out.csv", jobs, None, quiet
    )
    assert_whole_sweep(tmp_path / "out.csv", 1750)


def test_a_point_outside_the_domain_is_named_or_left_empty(tmp_path, margin, quiet):
    points, fixed = grid(PD="0.5:1:2001"), {"R": "2", "r": "0"}
    with pytest.raises(InputError, match=r"At PD = 1.0: .*\(0, 1\)"):
        sweep(Job(margin, fixed), points, tmp_path / "out.csv", 2, None, quiet)
    assert not list(tmp_path.iterdir())
    notes = sweep(Job(margin, fixed, keep_going=True), points, tmp_path / "out.xlsx", 1, None, quiet)
    rows = list(openpyxl.load_workbook(tmp_path / "out.xlsx").active.values)
    assert (rows[1], rows[-1], notes) == ((0.5, 1), (1, None), ["Left 1 point(s) without a value."])


def killing_once(victim):
    """A progress bar that kills a process when the first block has been written."""

    @contextmanager
    def progress(label, total):
        calls = itertools.count()
        yield lambda steps: next(calls) or os.kill(victim(), signal.SIGKILL)

    return progress


def square_but_die_once(number, marker):
    if number == 3 and not marker.exists():
        marker.touch()
        os.kill(os.getpid(), signal.SIGKILL)
    return number**2


@pytest.mark.skipif(sys.platform != "linux", reason="needs SIGKILL, and forked workers")
def test_a_local_worker_may_be_killed_in_a_block(tmp_path):
    with on_this_machine(2, 6) as run:
        squares = list(run(square_but_die_once, [(n, tmp_path / "died") for n in range(6)]))
    assert squares == [0, 1, 4, 9, 16, 25] and (tmp_path / "died").exists()


@pytest.mark.skipif(os.name != "posix", reason="needs SIGKILL")
def test_a_cluster_worker_may_be_killed_on_the_way(tmp_path, margin, monkeypatch):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr(runners, "_CLUSTER_WINDOW", 8)
    options = {
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
        "local_directory": str(tmp_path / "dask"),
    }
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, silence_logs=50, **options) as cluster:
        victim = cluster.workers[0].pid
        job, points = Job(margin, {"r": "1"}), grid(PD="0.25,0.5", R="1:20000:20000")
        sweep(
            job, points, tmp_path / "out.csv", None, cluster.scheduler_address, killing_once(lambda: victim)
        )
        assert cluster.workers[0].pid != victim
    assert_whole_sweep(tmp_path / "out.csv", 20_000)


def test_a_cluster_that_cannot_work_is_reported(tmp_path, margin, quiet, monkeypatch):
    distributed = pytest.importorskip("distributed")
    job, points = Job(margin, {"r": "1", "R": "1"}), grid(PD="0.25,0.5")
    with distributed.LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster:
        monkeypatch.setattr(runners, "_STAFFING_SECONDS", 0)
        with pytest.raises(InputError, match="no workers"):
            sweep(job, points, tmp_path / "out.csv", None, cluster.scheduler_address, quiet)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        monkeypatch.setattr(runners, "_CONNECTING_SECONDS", 0.3)
        with pytest.raises(InputError, match="No Dask scheduler"):
            sweep(
                job, points, tmp_path / "out.csv", None, f"tcp://127.0.0.1:{silent.getsockname()[1]}", quiet
            )
    assert not list(tmp_path.iterdir())
