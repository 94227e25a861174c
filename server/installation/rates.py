"""How often something may be done. With Redis, all web processes count together."""

from hashlib import sha256
from math import ceil
from time import time

from django.conf import settings
from limits import parse_many
from limits.storage import MemoryStorage, RedisStorage
from limits.strategies import FixedWindowRateLimiter

from evolution.numerals import counted
from server.errors import RateLimitError
from server.installation.services import REDIS_TIMEOUTS, CircuitBreaker

_TOO_MANY = {
    "guests": "new guests from your network",
    "logins": "sign-ins from your network",
    "wrong_passwords": "wrong passwords for this username",
    "votes": "votes from you",
    "stars": "changes to stars and notes from you",
}

in_memory = FixedWindowRateLimiter(MemoryStorage())
_redis = CircuitBreaker("the rates in Redis")
_in_redis = None
if settings.REDIS_URL:
    _url = settings.REDIS_URL.replace("unix://", "redis+unix://")
    _in_redis = FixedWindowRateLimiter(RedisStorage(_url, **REDIS_TIMEOUTS))  # type: ignore[arg-type]


def _refusal(cap: str, wait_s: int) -> RateLimitError:
    wait = counted(wait_s, "second") if wait_s < 120 else f"{ceil(wait_s / 60)} minutes"
    message = f"There have been too many {_TOO_MANY[cap]}. Try again in {wait}."
    return RateLimitError(message, wait_s)


def _enforce_with(limiter: FixedWindowRateLimiter, cap: str, key: str, counts: bool) -> None:
    is_allowed = limiter.hit if counts else limiter.test
    for rate in parse_many(getattr(settings.CAPS, cap)):
        if not is_allowed(rate, cap, key):
            reset_time = limiter.get_window_stats(rate, cap, key).reset_time
            raise _refusal(cap, wait_s=max(ceil(reset_time - time()), 2))


def _enforce(cap: str, who: tuple[str, ...], *, counts: bool) -> None:
    """Enforce a cap in Redis, or in this process's memory while there is no Redis to ask."""
    key = sha256(repr(who).encode()).hexdigest()[:24]
    if _in_redis and _redis.allows_attempt:
        with _redis.attempt():
            _enforce_with(_in_redis, cap, key, counts)
            return
    _enforce_with(in_memory, cap, key, counts)


def count(cap: str, *who: str) -> None:
    """Count one use against the cap of that name, or raise `RateLimitError` if it is reached."""
    _enforce(cap, who, counts=True)


def check(cap: str, *who: str) -> None:
    """Raise `RateLimitError` if the cap of that name is reached, without counting a use."""
    _enforce(cap, who, counts=False)
