"""The environment variables behind Django's settings, checked. No error repeats a password."""

import os
import secrets
from importlib.util import find_spec
from ipaddress import ip_network
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from filelock import FileLock

from evolution.errors import InputError, shorten
from evolution.spreading.address import scheduler_address

DATABASE_FILE = "formgarden.sqlite3"
SECRET_KEY_FILE = "secret-key"
_LOG_LEVELS = ("info", "warning", "error")


def secret_key(folder: Path) -> str:
    """Return a data folder's secret key, making it on first use."""
    path = folder / SECRET_KEY_FILE
    with FileLock(path.with_suffix(".lock")):
        if not path.exists() or not path.read_text():
            path.touch(mode=0o600)
            path.write_text(secrets.token_urlsafe(50))
        return path.read_text()


def listed(name: str) -> list[str]:
    """Return the items of an environment variable, separated by commas or spaces."""
    return os.environ.get(name, "").replace(",", " ").split()


def _url(name: str, *schemes: str) -> str:
    url = os.environ.get(name, "").strip()
    try:
        parts = urlsplit(url)
        is_usable = parts.scheme in schemes and parts.port != 0
    except ValueError:
        is_usable = False
    if url and not is_usable:
        raise InputError(f"{name} should look like {schemes[0]}://HOST:PORT")
    return url


def _service_url(name: str, package: str, *schemes: str) -> str:
    url = _url(name, *schemes)
    if url and not find_spec(package):
        raise InputError(f'{name} needs the cluster packages: pip install ".[cluster]"')
    return url


def redis_url() -> str:
    return _service_url("REDIS_URL", "channels_redis", "redis", "rediss", "unix")


def database(folder: Path) -> dict[str, Any]:
    """Return Django's settings for `DATABASE_URL`, or without it for SQLite in `folder`."""
    url = _service_url("DATABASE_URL", "dj_database_url", "postgres", "postgresql")
    if not url:
        return {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": folder / DATABASE_FILE,
            "OPTIONS": {
                "init_command": (
                    "PRAGMA journal_mode=WAL; PRAGMA journal_size_limit=4194304; "
                    # Some builds overwrite all that is deleted, which takes as much room again.
                    "PRAGMA secure_delete=FAST"
                ),
                "transaction_mode": "IMMEDIATE",
                "timeout": 20,
            },
        }
    import dj_database_url

    described: dict[str, Any] = dict(dj_database_url.parse(url))
    if not described["NAME"]:
        raise InputError("DATABASE_URL should end with a database's name, as in /formgarden")
    default_options = {
        "connect_timeout": 5,
        "keepalives_idle": 30,
        # A frozen process must not keep its locks for ever, nor make others wait for ever.
        "options": "-c lock_timeout=20s -c idle_in_transaction_session_timeout=60s",
        # Giving up soon keeps the pool from backing off through an outage; each request tries anew.
        "pool": {"min_size": 1, "max_size": 12, "timeout": 10, "reconnect_timeout": 2},
    }
    return described | {"OPTIONS": default_options | described.get("OPTIONS", {})}


def dask_scheduler() -> str:
    text = os.environ.get("FORMGARDEN_SCHEDULER", "").strip()
    return text and scheduler_address(text, "--scheduler or FORMGARDEN_SCHEDULER")


def origin() -> str:
    url = _url("FORMGARDEN_ORIGIN", "https", "http").rstrip("/").lower()
    parts = urlsplit(url)
    if url and (not parts.hostname or url != f"{parts.scheme}://{parts.netloc}"):
        raise InputError(f"FORMGARDEN_ORIGIN should be a host with no path; got {shorten(url)}")
    return url.removesuffix(":443" if parts.scheme == "https" else ":80")


def proxies() -> list[str]:
    addresses = listed("FORMGARDEN_PROXY")
    for address in addresses:
        try:
            ip_network(address)
        except ValueError:
            cause = f"should list addresses or networks; got '{shorten(address)}'"
            raise InputError(f"FORMGARDEN_PROXY {cause}") from None
    return addresses


def lease_seconds() -> float:
    text = os.environ.get("FORMGARDEN_LEASE_S") or "6"
    if not (text.replace(".", "", 1).isdecimal() and 0.1 <= float(text) <= 3600):
        raise InputError(f"FORMGARDEN_LEASE_S should be 0.1 to 3600; got '{shorten(text)}'")
    return float(text)


def worker_niceness() -> int:
    text = os.environ.get("FORMGARDEN_NICE") or "15"
    if text not in map(str, range(20)):
        raise InputError(f"FORMGARDEN_NICE should be 0 to 19; got '{shorten(text)}'")
    return int(text)


def log_level() -> str:
    level = (os.environ.get("FORMGARDEN_LOG") or "warning").lower()
    if level not in _LOG_LEVELS:
        cause = f"should be one of {', '.join(_LOG_LEVELS)}; got '{shorten(level)}'"
        raise InputError(f"FORMGARDEN_LOG {cause}")
    return level.upper()
