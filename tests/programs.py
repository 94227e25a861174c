"""Finds PostgreSQL and Redis, or installs conda-forge's builds on a machine that has none.

`python -m tests.programs` does that ahead of the tests, and prints where they are.
"""

import asyncio
import os
import shutil
import stat
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path

from filelock import FileLock

_VENV = Path(__file__).parents[1] / ".venv"
_DEBIAN = Path("/usr/lib/postgresql")
_CHANNEL = "conda-forge"
_PACKAGES = ("postgresql", "valkey-server")
_INSTALL_WITHIN_S = 600
_BY_HAND = "Or put them on PATH yourself (Debian: apt-get install postgresql redis-server)."


class NotInstalledError(Exception):
    pass


def postgresql() -> Path:
    """Return the folder of `initdb` and `postgres`, or raise `NotInstalledError`."""
    on_path = [Path(found).resolve().parent for found in [shutil.which("initdb")] if found]
    for folder in (*on_path, *sorted(_DEBIAN.glob("*/bin"), reverse=True)):
        if (folder / "postgres").exists() and (folder / "initdb").exists():
            return folder
    return _installed()


def redis() -> Path:
    """Return the server of Redis or of its fork Valkey, or raise `NotInstalledError`."""
    found = shutil.which("redis-server") or shutil.which("valkey-server")
    return Path(found) if found else _installed() / "valkey-server"


def _anyone_can_enter(folder: Path) -> bool:
    way = (folder.resolve(), *folder.resolve().parents)
    return all(each.stat().st_mode & stat.S_IXOTH for each in way if each.exists())


def _home() -> Path:
    """Make and return the folder to install in.

    Under root, PostgreSQL runs as nobody. If nobody cannot reach `.venv`, as in root's own home,
    the folder is in the system's temporary one.
    """
    homes = [_VENV / "servers"]
    if os.geteuid() == 0:
        spare = Path(tempfile.gettempdir(), "formgarden-test-servers")
        homes = [home for home in (*homes, spare) if _anyone_can_enter(home.parent)]
    if not homes:
        raise NotInstalledError(
            f"Under root, PostgreSQL runs as nobody, who can reach neither {_VENV} nor "
            f"{tempfile.gettempdir()}. Run the tests as another user."
        )
    home = homes[0]
    home.mkdir(mode=0o755, parents=True, exist_ok=True)
    if home.is_symlink() or home.stat().st_uid != os.geteuid():
        raise NotInstalledError(f"{home} is not this user's own folder, so nothing in it is run.")
    home.chmod(0o755)
    return home


def _installer(prefix: Path) -> list[str]:
    """Return the command that installs the packages. Downloads are kept beside `prefix`."""
    if micromamba := shutil.which("micromamba"):
        where = [f"--prefix={prefix}", f"--root-prefix={prefix.with_name('downloads')}"]
        only = ["--override-channels", f"--channel={_CHANNEL}"]
        return [micromamba, "create", "--yes", "--quiet", *where, *only, *_PACKAGES]
    return [sys.executable, "-m", "tests.programs", str(prefix)]


async def _install_with_rattler(prefix: Path) -> None:
    from rattler import Gateway, VirtualPackage, install, solve

    downloads = prefix.with_name("downloads")
    records = await solve(
        [_CHANNEL],
        _PACKAGES,
        gateway=Gateway(cache_dir=downloads / "index"),
        virtual_packages=VirtualPackage.detect(),
    )
    await install(records, prefix, cache_dir=downloads / "packages", show_progress=False)


def _install(prefix: Path) -> None:
    shutil.rmtree(prefix, ignore_errors=True)  # What an interrupted try has left.
    try:
        subprocess.run(
            _installer(prefix),
            cwd=Path(__file__).parents[1],
            umask=0o022,
            timeout=_INSTALL_WITHIN_S,
            capture_output=True,
            text=True,
            check=True,
        )
    except subprocess.CalledProcessError as error:
        last_lines = error.stderr.strip().splitlines()[-3:]
        raise OSError("\n".join(last_lines) or f"exit status {error.returncode}") from None
    except subprocess.TimeoutExpired:
        raise OSError(f"it took over {_INSTALL_WITHIN_S} s") from None
    shutil.rmtree(prefix.with_name("downloads"), ignore_errors=True)


@cache
def _installed() -> Path:
    """Return the folder of conda-forge's programs. The first process to ask installs them."""
    if sys.platform == "win32":
        raise NotInstalledError("Cluster tests need Linux or macOS.")
    try:
        home = _home()
        prefix = home / "environment"
        complete = prefix / ".complete"
        with FileLock(home / "install.lock"):
            if not complete.exists():
                _install(prefix)
                complete.touch()
    except OSError as error:
        raise NotInstalledError(
            f"Cluster tests need PostgreSQL and Redis, and {_CHANNEL}'s could not be installed: "
            f"{error}\nTry again with a network. {_BY_HAND}"
        ) from None
    return prefix / "bin"


if __name__ == "__main__":
    if sys.argv[1:]:
        asyncio.run(_install_with_rattler(Path(sys.argv[1])))
    else:
        try:
            print(postgresql() / "postgres", redis(), sep="\n")
        except NotInstalledError as missing:
            sys.exit(str(missing))
