"""Studies: many runs of one preset, compared by the value of one setting."""

from django.db import transaction
from django.utils import timezone

from evolution import SettingsError
from evolution.search.studies import Study as Comparison
from server.accounts.models import Person
from server.actions import control, quotas, runs
from server.actions.permissions import open_project_or_default
from server.records import MAX_TITLE
from server.runs.models import State, Study

_MAX_LABEL = MAX_TITLE - 30  # Leaves space in a run's title for its seed.
_MAX_SETTING_NAME = 64  # The width of its column. A plugin's may be longer.


def start(
    person: Person,
    comparison: Comparison,
    seeds: range,
    *,
    title: str | None = None,
    project_id: str | None = None,
) -> Study:
    """Start a study, with one run for each of the comparison's values and each seed."""
    configs = comparison.configs()
    if len(comparison.setting) > _MAX_SETTING_NAME:
        cause = f"a study's setting may have a name of at most {_MAX_SETTING_NAME} characters"
        raise SettingsError({"setting": cause})
    values = comparison.values_in(configs)
    setting_title = str(type(configs[0].settings).model_fields[comparison.setting].title)
    default_title = f"{configs[0].preset.title} by {setting_title.lower()}"[:MAX_TITLE]
    with transaction.atomic():
        project = open_project_or_default(person, project_id)
        quotas.check_new_runs(project, configs, seeds=len(seeds), in_study=True)
        study = project.studies.create(
            title=title or default_title,
            preset=comparison.preset,
            setting=comparison.setting,
            values=values,
        )
        for seed in seeds:
            for position, (config, value) in enumerate(zip(configs, values, strict=True)):
                label = " ".join(f"{setting_title} {value}".split())[:_MAX_LABEL]
                runs.enqueue(project, config, seed, f"{label}, seed {seed}", study, position)
    return study


def rename(study: Study, title: str) -> None:
    study.title = title
    study.save(update_fields=["title"])


def pause(study: Study) -> None:
    with transaction.atomic():
        control.pause_all(study.runs.all())


def resume(study: Study) -> None:
    """Queue a study's paused and failed runs again."""
    with transaction.atomic():
        for run in study.runs.filter(deleted=None, state__in=(State.PAUSED, State.FAILED)):
            control.resume(run)


def delete(study: Study) -> None:
    """Pause a study's runs and mark it as deleted."""
    with transaction.atomic():
        control.pause_all(study.runs.all())
        study.deleted = timezone.now()
        study.save(update_fields=["deleted"])


def restore(study: Study) -> None:
    study.deleted = None
    study.save(update_fields=["deleted"])
