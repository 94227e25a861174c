from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("rooms", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="presence",
            name="presenting",
            field=models.BooleanField(default=False),
        ),
    ]
