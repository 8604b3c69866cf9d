"""Time sigmar beside its peers, and write nbs/results/speed_*.csv.

Name some of the benchmarks (peers, growth, memory, startup, cluster) to run only those.
Run them on an idle machine.
"""

import importlib
import os
import platform
import re
import sys
from importlib.metadata import version
from pathlib import Path

BENCHMARKS = ["peers", "growth", "memory", "startup", "cluster"]
RESULTS = Path(__file__).resolve().parents[1] / "nbs" / "results"
PEERS = ["scikit-learn", "mavats", "statsmodels", "cvxpy", "scs", "distributed"]


def machine() -> str:
    info = Path("/proc/cpuinfo")
    text = info.read_text() if info.exists() else ""
    named = re.search(r"model name\s*: (.*)", text)
    if named:
        processor = named[1]
    else:
        processor = platform.processor() or platform.machine()
    system = f"{platform.system()}, Python {platform.python_version()}"
    return f"{processor}, {os.cpu_count()} cores, {system}"


def main(names: list[str]) -> None:
    unknown = set(names) - set(BENCHMARKS)
    if unknown:
        sys.exit(
            f"No benchmark is called {', '.join(unknown)}. There are: {', '.join(BENCHMARKS)}."
        )
    for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ[variable] = "1"  # before NumPy loads, here and in any child
    from sigmar.studies.saved_tables import save_table

    peers = ", ".join(f"{name} {version(name)}" for name in PEERS)
    for name in names or BENCHMARKS:
        table = importlib.import_module(name).measure()
        print(table.to_string(index=False), end="\n\n")
        save_table(
            table,
            RESULTS / f"speed_{name}.csv",
            command=f"make bench ONLY={name}; {machine()}; {peers}",
            seed=0,
        )


if __name__ == "__main__":
    main(sys.argv[1:])
