"""The ways in which the server refuses. Each message is written for the person who asked.

Bad input raises the engine's `InputError` instead.
"""


class RefusalError(Exception):
    """A well-formed request that cannot be granted."""


class NotFoundError(RefusalError):
    """It does not exist, or the person may not know that it does."""


class ForbiddenError(RefusalError):
    """The person may see it, but their role does not allow this."""


class RevokedLinkError(RefusalError):
    """The link can no longer be joined by."""


class ConflictError(RefusalError):
    """The present state of a run or an account does not allow this."""


class TooManyError(RefusalError):
    """The person would have more of something at once than a cap allows."""


class RateLimitError(TooManyError):
    """It has been done too often, and may be tried again in `wait_s` seconds."""

    def __init__(self, message: str, wait_s: int) -> None:
        super().__init__(message)
        self.wait_s = wait_s


class BusyError(RefusalError):
    """Other work has kept the request waiting for too long. It may be tried again."""


class StorageError(RefusalError):
    """Nothing more can be stored."""


class StorageQuotaError(StorageError):
    """The person's runs take all the storage that one person may use."""


class DiskFullError(StorageError):
    """The server's disk is full, or nearly so."""
