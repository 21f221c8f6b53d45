"""Peak memory and processor time of `derive eval --table` on large CSV files. Linux and macOS.

python benchmarks/large_table.py 1000000 10000000
"""

import os
import random
import subprocess
import sys
import tempfile
from pathlib import Path

DISTINCT_ROWS = 100_000


def write_table(path: Path, rows: int) -> None:
    rng = random.Random(0)
    block = [
        f"loan-{n},{rng.uniform(0.001, 0.3):.5f},{rng.uniform(0.001, 0.2):.5f},{rng.uniform(0.05, 0.6):.4f}\n"
        for n in range(DISTINCT_ROWS)
    ]
    with path.open("w") as file:
        file.write("id,x,PD,rho\n")
        for start in range(0, rows, DISTINCT_ROWS):
            file.writelines(block[: rows - start])


def measure(rows: int) -> str:
    with tempfile.TemporaryDirectory() as folder:
        source, target = Path(folder, "in.csv"), Path(folder, "out.csv")
        write_table(source, rows)
        arguments = ["eval", "bubble_bank.cdf", "--table", str(source), "-o", str(target)]
        process = subprocess.Popen([sys.executable, "-m", "derivations", *arguments])
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            sys.exit("The command failed.")
        with target.open("rb") as file:
            assert sum(1 for _ in file) == rows + 1
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
    return f"{rows:>12,} rows {usage.ru_utime + usage.ru_stime:7.1f} s {megabytes:6.0f} MB"


if __name__ == "__main__":
    for count in sys.argv[1:] or ["1000000", "10000000"]:
        print(measure(int(count)), flush=True)
