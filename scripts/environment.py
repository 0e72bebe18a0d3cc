"""The checkout's own virtual environment, made on first use. NETFLOW_VENV moves it from .venv."""

import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def _step(*command: object) -> None:
    if subprocess.call([str(part) for part in command], stdout=sys.stderr):
        sys.exit("Setting up failed, for the reason above. Python needs its venv module, and pip a connection.")


def python(extra: str = "") -> str:
    """The path of a Python that has netflow installed, with one of its extras if named."""
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("netflow needs Python 3.11 or later.")
    folder = Path(os.environ.get("NETFLOW_VENV") or ROOT / ".venv").absolute()
    program = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    stamp = folder / f"installed-{extra or 'netflow'}"
    wanted = f"{ROOT}\n".encode() + (ROOT / "pyproject.toml").read_bytes()
    if not (program.exists() and stamp.exists() and stamp.read_bytes() == wanted):
        print(f"Installing into {folder}. This is done once.", file=sys.stderr, flush=True)
        _step(sys.executable, "-m", "venv", folder)
        target = f"{ROOT}[{extra}]" if extra else ROOT
        _step(program, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable", target)
        stamp.write_bytes(wanted)
    return str(program)
