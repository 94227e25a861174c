"""How refusals are put in HTTP."""

from django.http import JsonResponse

from server import errors

_STATUSES: dict[type[errors.RefusalError], int] = {
    errors.ForbiddenError: 403,
    errors.NotFoundError: 404,
    errors.ConflictError: 409,
    errors.RevokedLinkError: 410,
    errors.StorageQuotaError: 413,
    errors.TooManyError: 429,
    errors.BusyError: 503,
    errors.DiskFullError: 507,
}


def status_of(error: errors.RefusalError) -> int:
    """Return the HTTP status that stands for a refusal."""
    return next(status for kind, status in _STATUSES.items() if isinstance(error, kind))


def refusal(status: int, detail: str) -> JsonResponse:
    """Return a response in the shape of `ErrorOut`, for code outside the API's routes."""
    return JsonResponse({"detail": detail, "errors": []}, status=status)
