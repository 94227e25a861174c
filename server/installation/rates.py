"""How often something may be done. With Redis, all web processes count together."""

from hashlib import sha256
from ipaddress import IPv6Address, ip_address, ip_network
from math import ceil
from time import time

from django.conf import settings
from django.http import HttpRequest
from limits import parse_many
from limits.storage import MemoryStorage, RedisStorage
from limits.strategies import FixedWindowRateLimiter
from ninja.errors import HttpError

from server.installation.services import REDIS_TIMEOUTS, CircuitBreaker

_TOO_MANY = {
    "guests": "new guests from your network",
    "logins": "sign-ins from your network",
    "wrong_passwords": "wrong passwords for this username",
    "votes": "votes from you",
}

in_memory = FixedWindowRateLimiter(MemoryStorage())
_everywhere, _redis = None, CircuitBreaker("the rates in Redis")
if settings.REDIS_URL:
    _url = settings.REDIS_URL.replace("unix://", "redis+unix://")
    _everywhere = FixedWindowRateLimiter(RedisStorage(_url, **REDIS_TIMEOUTS))  # type: ignore[arg-type]


class RateLimitError(HttpError):
    def __init__(self, name: str, wait_s: int) -> None:
        wait = f"{wait_s} seconds" if wait_s < 120 else f"{ceil(wait_s / 60)} minutes"
        super().__init__(429, f"There have been too many {_TOO_MANY[name]}. Try again in {wait}.")
        self.wait_s = wait_s


def network_of(request: HttpRequest) -> str:
    """One IPv6 customer has a whole /64 to choose addresses from."""
    given: str = request.META.get("REMOTE_ADDR", "")
    try:
        address = ip_address(given)
    except ValueError:
        return given
    if isinstance(address, IPv6Address):
        return str(address.ipv4_mapped or ip_network((int(address), 64), strict=False))
    return given


def _spend_in(limiter: FixedWindowRateLimiter, name: str, key: str, counts: bool) -> None:
    for rate in parse_many(getattr(settings.CAPS, name)):
        if not (limiter.hit if counts else limiter.test)(rate, name, key):
            reset = limiter.get_window_stats(rate, name, key).reset_time
            raise RateLimitError(name, max(ceil(reset - time()), 2))


def spend(name: str, *spender: str, counts: bool = True) -> None:
    """Refuse with 429 past the cap of that name. Without `counts`, only look."""
    key = sha256(repr(spender).encode()).hexdigest()[:24]
    if _everywhere and _redis.allows_attempt:
        with _redis.attempt():
            _spend_in(_everywhere, name, key, counts)
            return
    _spend_in(in_memory, name, key, counts)
