import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("runs", "0003_operators_and_search_state"),
    ]

    operations = [
        migrations.AddField(
            model_name="run",
            name="stored_bytes",
            field=models.BigIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="run",
            name="turn",
            field=models.DateTimeField(default=django.utils.timezone.now),
        ),
        migrations.AddField(
            model_name="run",
            name="worker",
            field=models.CharField(default="", max_length=100),
        ),
        migrations.RunSQL(
            """UPDATE runs_run SET stored_bytes = (
                SELECT coalesce(sum(length(data)), 0) FROM runs_storedgeneration
                WHERE run_id = runs_run.id
            )""",
            migrations.RunSQL.noop,
        ),
    ]
