"""The compiled loop is cached, even where the package's own folder cannot be written."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import sigmar

FIT = """
import sigmar
from sigmar.numerics.compiled_descent import _compiled
design = sigmar.random_design(2, 3, seed=0)
sigmar.SIGMAR(sigmar.simulate(design, 100, seed=0), design.W).fit(lam=1)
print(sigmar.__file__, sum(_compiled().stats.cache_hits.values()))
"""


def test_it_compiles_once_without_writing_to_the_package(tmp_path):
    package = tmp_path / "sigmar"
    shutil.copytree(
        Path(sigmar.__file__).parent,
        package,
        ignore=shutil.ignore_patterns("__pycache__"),
    )
    # Permissions do not bind root. A file in the cache folder's place binds everyone.
    (package / "numerics" / "__pycache__").touch()
    env = {
        name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"
    }
    env |= {
        "XDG_CACHE_HOME": str(tmp_path / "cache"),
        "HOME": str(tmp_path),
        "PYTHONPATH": str(tmp_path),
    }
    for hits in ("0", "1"):
        done = subprocess.run(
            [sys.executable, "-c", FIT],
            cwd=tmp_path,
            env=env,
            capture_output=True,
            text=True,
        )
        assert done.stdout.split() == [str(package / "__init__.py"), hits], done.stderr
