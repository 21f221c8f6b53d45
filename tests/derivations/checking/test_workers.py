import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from derivations.checking.workers import workers

ROOT = Path(__file__).resolve().parents[3]
linux = pytest.mark.skipif(sys.platform != "linux", reason="needs /proc and resource limits")


@linux
@pytest.mark.parametrize(
    ("job", "reason"),
    [((pow, 7, 10**10), "out of time"), ((os._exit, 3), "failed"), ((bytearray, 1 << 36), "out of memory")],
)
def test_a_hang_a_crash_or_a_hog_costs_one_open_verdict(job, reason):
    with workers(1, 2, 0.1) as pool:
        bad, good = pool.submit(*job), pool.submit(pow, 2, 5)
        outcome = pool.outcome(bad)
        assert outcome.verdict == "open" and reason in outcome.reason
        assert pool.outcome(good) == 32


def test_checking_works_under_spawn(tmp_path):
    script = tmp_path / "spawned.py"
    script.write_text(
        """
import multiprocessing
from derivations import Derivation
d = Derivation("Spawned")
x, a = d.symbols("x a", "(0, oo)")
f = d.function("f", x, where=lambda f: f > 0)
d.claim("true", d.implicit("u", x**3 - a, x) * f > 0)
d.claim("false", x > 1)
if __name__ == "__main__":
    multiprocessing.set_start_method("spawn")
    print(*(result.verdict for result in d.check(jobs=1).values()))
"""
    )
    done = subprocess.run(
        [sys.executable, script], capture_output=True, text=True, env={**os.environ, "PYTHONPATH": str(ROOT)}
    )
    assert done.stdout.split() == ["proved", "proved", "refuted"], done.stderr


def living_in(group):
    found = []
    for path in Path("/proc").glob("[0-9]*/stat"):
        try:
            state, _, leader = path.read_text().rpartition(")")[2].split()[:3]
        except OSError:
            continue
        found += [path] * (int(leader) == group and state != "Z")
    return found


def eventually(condition):
    deadline = time.monotonic() + 60
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.02)
    return condition()


@linux
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_no_worker_outlives_the_command(stop):
    command = [sys.executable, "-m", "derivations", "check", "bubble_bank", "--jobs", "2"]
    with subprocess.Popen(
        command,
        cwd=ROOT,
        start_new_session=True,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert eventually(lambda: len(living_in(process.pid)) >= 3)
        time.sleep(0.3)
        (os.killpg if stop == signal.SIGINT else os.kill)(process.pid, stop)
        assert process.wait(60) != 0
        assert eventually(lambda: not living_in(process.pid))
        assert b"Traceback" not in process.stderr.read()
