from typing import Any

from django.db import OperationalError, migrations, models

_TABLE = "runs_storedgeneration"


class AllowNull(migrations.AlterField):
    """Lets a column of the generations be null, without copying their table.

    On SQLite, Django would copy it, for which a disk that it has filled has no room. Dropping
    NOT NULL changes no row, so SQLite's manual allows editing the table's definition instead.
    """

    def database_forwards(
        self, app_label: str, schema_editor: Any, from_state: Any, to_state: Any
    ) -> None:
        connection = schema_editor.connection
        can_edit = connection.vendor == "sqlite" and not schema_editor.collect_sql
        if not (can_edit and self._edit_definition(connection)):
            super().database_forwards(app_label, schema_editor, from_state, to_state)

    def database_backwards(
        self, app_label: str, schema_editor: Any, from_state: Any, to_state: Any
    ) -> None:
        super().database_forwards(app_label, schema_editor, from_state, to_state)

    def _edit_definition(self, connection: Any) -> bool:
        """Return whether it worked. Some builds of SQLite forbid it."""
        before = f'"{self.name}" real NOT NULL'
        after = f'"{self.name}" real NULL'
        with connection.cursor() as cursor:
            [version] = cursor.execute("PRAGMA schema_version").fetchone()
            cursor.execute("PRAGMA writable_schema=ON")
            try:
                cursor.execute(
                    "UPDATE sqlite_master SET sql = replace(sql, %s, %s) "
                    "WHERE type = 'table' AND name = %s AND instr(sql, %s)",
                    [before, after, _TABLE, before],
                )
                is_edited: bool = cursor.rowcount == 1
                cursor.execute(f"PRAGMA schema_version={version + 1}")
            except OperationalError as error:
                if "may not be modified" not in str(error):
                    raise
                return False
            finally:
                cursor.execute("PRAGMA writable_schema=RESET")
        return is_edited


class Migration(migrations.Migration):
    dependencies = [
        ("runs", "0004_turns_and_storage"),
    ]

    operations = [
        migrations.AddField(
            model_name="run",
            name="declaration",
            field=models.JSONField(null=True),
        ),
        AllowNull(
            model_name="storedgeneration",
            name="max",
            field=models.FloatField(null=True),
        ),
        AllowNull(
            model_name="storedgeneration",
            name="mean",
            field=models.FloatField(null=True),
        ),
        AllowNull(
            model_name="storedgeneration",
            name="min",
            field=models.FloatField(null=True),
        ),
    ]
