"""Checking the address of a Dask scheduler, without importing Dask."""

from importlib.util import find_spec
from urllib.parse import urlsplit

from evolution.errors import InputError, shorten


def scheduler_address(text: str, source: str) -> str:
    """Return an address as Dask writes it, or raise `InputError` about the flag or variable."""
    address = text.strip() if "://" in text else f"tcp://{text.strip()}"
    try:
        parts = urlsplit(address)
        is_bare = address == f"{parts.scheme}://{parts.netloc}" and "@" not in address
        is_usable = is_bare and parts.scheme in ("tcp", "tls") and parts.hostname and parts.port
    except ValueError:
        is_usable = False
    if not is_usable:
        raise InputError(f"{source} should look like tcp://HOST:PORT; got '{shorten(text)}'")
    if not find_spec("distributed"):
        raise InputError(f'{source} needs Dask: pip install ".[dask]"')
    return address
