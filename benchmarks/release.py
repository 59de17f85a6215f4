"""A release, installed apart from this checkout so that the two can be timed in one run."""

import os
import subprocess
import sys
from pathlib import Path

FIRST, LATEST = "435feed", "58c4559"
_CHECKOUT = Path(__file__).parents[1]


def python(commit: str = FIRST) -> Path:
    """The release's interpreter. It is installed from this repository's history on first use."""
    home = _CHECKOUT / "output" / f"release-{commit}"
    interpreter = home / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    if not (home / "installed").exists():
        subprocess.run([sys.executable, "-m", "venv", "--clear", home], check=True)
        source = f"git+{_CHECKOUT.resolve().as_uri()}@{commit}"
        subprocess.run([interpreter, "-m", "pip", "install", "--quiet", source], check=True)
        (home / "installed").touch()
    return interpreter
