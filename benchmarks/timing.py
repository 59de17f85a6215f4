"""Timing a whole command, start-up included."""

import json
import os
import resource
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Timing:
    seconds: float
    megabytes: float
    output: str
    processor: float
    """Seconds of CPU, in all its processes."""


def say(what: str, figure: str) -> None:
    print(f"{what:<52}{figure}", flush=True)


def run(*arguments: object, python: Path | str = sys.executable) -> Timing:
    """Run ``python -m ARGUMENTS``, and take its wall time and its largest process's peak memory."""
    # The release must not find this checkout's packages, in the working folder or on PYTHONPATH.
    apart = [] if python == sys.executable else ["-P"]
    environment = {name: value for name, value in os.environ.items() if not (apart and name == "PYTHONPATH")}
    command = [str(python), *apart, "-m", *map(str, arguments)]
    # A process starts with its parent's peak memory, so a small process stands between.
    between = subprocess.run(
        [sys.executable, "-I", __file__, *command], stdout=subprocess.PIPE, env=environment, check=False
    )
    if between.returncode:
        raise SystemExit(f"{' '.join(command)} failed.")
    return Timing(*json.loads(between.stdout))


def _timed(command: list[str]) -> tuple[float, float, str, float]:
    start = time.perf_counter()
    output = subprocess.run(command, stdout=subprocess.PIPE, encoding="utf-8", check=True).stdout
    seconds = time.perf_counter() - start
    per_megabyte = 1e6 if sys.platform == "darwin" else 1e6 / 1024
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    return seconds, used.ru_maxrss / per_megabyte, output, used.ru_utime + used.ru_stime


if __name__ == "__main__":
    print(json.dumps(_timed(sys.argv[1:])))
