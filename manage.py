#!/usr/bin/env python3
"""Runs a Formgarden command in a checkout. On first use it makes .venv and installs into it."""

import importlib.metadata
import os
import platform
import re
import runpy
import subprocess
import sys
import tempfile
from pathlib import Path

# The versions for which every dependency has wheels. numba has no newer ones for Intel Macs.
IS_INTEL_MAC = sys.platform == "darwin" and platform.machine() == "x86_64"
OLDEST_PYTHON = (3, 11)
NEWEST_PYTHON = (3, 13) if IS_INTEL_MAC else (3, 14)

if not OLDEST_PYTHON <= sys.version_info[:2] <= NEWEST_PYTHON:
    oldest = ".".join(map(str, OLDEST_PYTHON))
    newest = ".".join(map(str, NEWEST_PYTHON))
    this = ".".join(map(str, sys.version_info[:2]))
    command = f"py -{newest}" if sys.platform == "win32" else f"python{newest}"
    sys.exit(
        f"Formgarden needs Python {oldest} to {newest} on this machine; this is {this}.\n"
        f"Install one of those, and run it as in: {command} manage.py serve"
    )

import tomllib  # noqa: E402
import venv  # noqa: E402

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
BUNDLE = runpy.run_path(str(ROOT / "frontend" / "bundle.py"))

# Beyond the product's own dependencies. `prepare` installs everything and does nothing else.
EXTRAS = {
    "serve": ["frontend"],
    "test": ["frontend", "cluster", "test"],
    "prepare": ["frontend", "cluster", "test", "lint"],
}


def requirements(extras: "list[str]") -> "list[str]":
    optional = PROJECT["optional-dependencies"]
    return [*PROJECT["dependencies"], *(line for extra in extras for line in optional[extra])]


def is_prepared(extras: "list[str]") -> bool:
    """Whether this interpreter has all that is needed. Node may come from PATH instead."""
    try:
        for line in requirements([extra for extra in extras if extra != "frontend"]):
            importlib.metadata.version(re.split(r"[^\w.-]", line)[0])
    except importlib.metadata.PackageNotFoundError:
        return False
    return True


def succeeds(*arguments: str) -> bool:
    return subprocess.call([PYTHON, "-m", *arguments], cwd=ROOT, stdout=sys.stderr) == 0


def list_presets() -> None:
    """Have `presets` make the list that it keeps, so that even its first use is quick."""
    with tempfile.TemporaryDirectory() as folder:
        environment = {**os.environ, "FORMGARDEN_DATA_DIR": folder}
        command = [str(PYTHON), "-m", "server", "presets"]
        subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, check=False)


def prepare_venv(extras: "list[str]") -> None:
    wanted = BUNDLE["digest"]([ROOT / "pyproject.toml", ROOT / "constraints.txt"])
    stamps = [VENV / f".stamp-{name}" for name in ("core", *extras)]
    if PYTHON.exists() and all(BUNDLE["is_stamped"](stamp, wanted) for stamp in stamps):
        return
    print(f"Installing Formgarden's dependencies into {VENV}…", file=sys.stderr)
    if not (PYTHON.exists() and stamps[0].exists()):
        try:
            venv.create(VENV, clear=True, with_pip=True, symlinks=os.name != "nt")
        except (OSError, subprocess.CalledProcessError) as error:
            sys.exit(f"Could not make {VENV}: {error}\nOn Debian or Ubuntu, install python3-venv.")
    pip = ("pip", "--quiet", "--disable-pip-version-check", "install")
    uv = ("uv", "--quiet", "pip", "install", "--compile-bytecode", "--python", str(PYTHON))
    packages = ("--constraint", "constraints.txt", *requirements(extras))
    # uv is many times quicker, but only pip reads a mirror from pip's own configuration.
    if not (succeeds(*pip, "uv") and succeeds(*uv, *packages)) and not succeeds(*pip, *packages):
        sys.exit("The dependencies could not be installed; see above.")
    for stamp in stamps:
        stamp.write_text(wanted)
    list_presets()


def main() -> int:
    command = sys.argv[1] if len(sys.argv) > 1 else ""
    extras = EXTRAS.get(command, [])
    if os.environ.get("DATABASE_URL") or os.environ.get("REDIS_URL"):
        extras = [*extras, "cluster"]
    has_scheduler_flag = any(argument.startswith("--scheduler") for argument in sys.argv)
    if has_scheduler_flag or os.environ.get("FORMGARDEN_SCHEDULER"):
        extras = [*extras, "dask"]
    if Path(sys.prefix).resolve() == VENV.resolve():
        prepare_venv(extras)
    elif command == "prepare" or not is_prepared(extras):
        prepare_venv(extras)
        arguments = [str(PYTHON), str(ROOT / "manage.py"), *sys.argv[1:]]
        if os.name == "nt":  # There, exec would return to the prompt at once.
            return subprocess.call(arguments)
        os.execv(PYTHON, arguments)
    if "frontend" in extras:
        BUNDLE["build"]()
    if command == "prepare":
        return 0

    from server.cli import main as run_command

    return run_command()


if __name__ == "__main__":
    sys.exit(main())
