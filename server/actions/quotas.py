"""How large runs may be, how many may go on at once, and how much they may store."""

from django.conf import settings

from evolution import SettingsError
from evolution.numerals import counted
from evolution.search.config import RunConfig
from server.accounts.queries import lock_person
from server.errors import DiskFullError, StorageQuotaError, TooManyError
from server.installation import disk
from server.projects.models import Project
from server.runs.models import ACTIVE, Run
from server.runs.queries import stored_bytes


def check_size(**asked: int) -> None:
    """Raise `SettingsError` if a value is above the cap that its keyword names."""
    for name, value in asked.items():
        most = getattr(settings.CAPS, name)
        if value > most:
            raise SettingsError({name: f"may be at most {most:,} on this server; got {value:,}"})


def check_config(config: RunConfig) -> None:
    check_size(population=config.settings.population)
    if config.problem.formula:  # With no fitness, `generations` means nothing.
        check_size(generations=config.settings.generations)


def check_disk() -> None:
    if disk.is_nearly_full():
        raise DiskFullError(disk.FULL)


def check_storage(owner_id: str, more_bytes: int = 0) -> None:
    """Raise a `StorageError` unless the disk and the person's quota can take `more_bytes`."""
    check_disk()
    most_mb = settings.CAPS.storage_mb
    if stored_bytes(owner_id) + more_bytes >= most_mb * 1e6:
        raise StorageQuotaError(
            f"One person's runs may take {most_mb:,} MB here, and there is no room for more. To "
            "make some, their owner can delete runs and empty Recently deleted in My projects."
        )


def check_active(owner_id: str, *, in_study: bool, more: int = 1) -> None:
    """Refuse unless so many more of a person's runs may be active, and have storage."""
    most = settings.CAPS.study_runs if in_study else settings.CAPS.active_runs
    active = Run.objects.filter(
        project__owner=owner_id, state__in=ACTIVE, study__isnull=not in_study
    )
    wanted = active.count() + more
    if wanted > most:
        where = "in studies " if in_study else ""
        raise TooManyError(
            f"One person may have {counted(most, 'run')} going on {where}at once, and "
            f"this would make {wanted:,}. Pause some, or wait for them to finish.",
        )
    check_storage(owner_id)


def check_new_runs(
    project: Project, configs: list[RunConfig], *, seeds: int = 1, in_study: bool = False
) -> None:
    """Refuse new runs that would pass a cap. Call it in the transaction that starts them."""
    for config in configs:
        check_config(config)
    lock_person(project.owner)
    check_active(project.owner_id, in_study=in_study, more=len(configs) * seeds)
