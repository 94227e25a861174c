"""A small file system of our own, which can be filled without harm to anything else."""

import errno
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

_MEGABYTES = 160


class CannotMountError(Exception):
    pass


@contextmanager
def small_disk() -> Iterator[Path]:
    """Mount a tmpfs on a new folder, or raise `CannotMountError`."""
    with TemporaryDirectory() as folder:
        mount = ["mount", "-t", "tmpfs", "-o", f"size={_MEGABYTES}m,mode=700", "tmpfs", folder]
        try:
            subprocess.run(mount, check=True, capture_output=True, text=True)
        except (OSError, subprocess.CalledProcessError) as error:
            cause = getattr(error, "stderr", str(error)).strip()
            raise CannotMountError(
                f"Filling a disk needs Linux and the right to mount a tmpfs, as root has: {cause}"
            ) from None
        try:
            yield Path(folder)
        finally:
            subprocess.run(["umount", "--lazy", folder], check=True)


@contextmanager
def filled(disk: Path) -> Iterator[None]:
    """Take every free byte of a `small_disk`, and give them back after the block."""
    if not disk.is_mount():
        raise ValueError(f"{disk} is not a disk of its own, so it must not be filled")
    filler = disk / "filler"
    try:
        with filler.open("wb", buffering=0) as file:
            try:
                for _ in range(_MEGABYTES + 1):
                    file.write(bytes(2**20))
            except OSError as error:
                if error.errno != errno.ENOSPC:
                    raise
        yield
    finally:
        filler.unlink()
