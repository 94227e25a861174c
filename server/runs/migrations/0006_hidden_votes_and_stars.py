from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("runs", "0005_plugins_and_unscored_generations"),
    ]

    operations = [
        migrations.AddField(
            model_name="run",
            name="hide_votes",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="run",
            name="stars_revision",
            field=models.BigIntegerField(default=0),
        ),
    ]
