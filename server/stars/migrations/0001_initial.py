import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models

import server.records


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0002_shared_secret"),
        ("runs", "0006_hidden_votes_and_stars"),
    ]

    operations = [
        migrations.CreateModel(
            name="Star",
            fields=[
                (
                    "id",
                    models.CharField(
                        default=server.records.new_id,
                        editable=False,
                        max_length=24,
                        primary_key=True,
                        serialize=False,
                    ),
                ),
                ("generation", models.IntegerField()),
                ("index", models.IntegerField()),
                ("note", models.TextField(default="")),
                ("created", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "person",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="stars",
                        to="accounts.person",
                    ),
                ),
                (
                    "run",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="stars",
                        to="runs.run",
                    ),
                ),
            ],
            options={
                "ordering": ["created", "id"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("run", "generation", "index", "person"), name="star_once"
                    )
                ],
            },
        ),
    ]
