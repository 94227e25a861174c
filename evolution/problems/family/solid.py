"""Families of Hornby's tables, in three dimensions."""

from evolution.arrays import FloatArray
from evolution.geometry.form import Forms
from evolution.problems.base import Preset
from evolution.problems.family.heights import HeightFamily, HeightSettings
from evolution.problems.family.tuning import SOLID_SEARCH
from evolution.problems.registry import register
from evolution.problems.table import Table, TableSettings

_SITE = TableSettings(site_height=80)


@register
class TableFamily(HeightFamily):
    name = "family-table"
    presets = (
        Preset(
            "family-table",
            "Families of tables",
            "Rules that build a stable table in three dimensions, at any height.",
            SOLID_SEARCH,
        ),
    )

    def __init__(self, settings: HeightSettings) -> None:
        super().__init__(settings, (_SITE.site_width, _SITE.site_height, _SITE.site_depth))
        self.lattice = "cubic"
        self._table = Table(_SITE)

    def utility(self, forms: Forms, tables: FloatArray) -> FloatArray:
        return self._table.fitness_batch(tables)
