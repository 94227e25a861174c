from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("runs", "0006_hidden_votes_and_stars"),
    ]

    operations = [
        migrations.AlterField(
            model_name="storedgeneration",
            name="origin",
            field=models.CharField(
                choices=[
                    ("machine", "Machine"),
                    ("random", "Random"),
                    ("picks", "Picks"),
                    ("launch", "Launch"),
                    ("taste", "Taste"),
                    ("return", "Return"),
                    ("fork", "Fork"),
                ],
                max_length=8,
            ),
        ),
    ]
