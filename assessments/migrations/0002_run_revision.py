from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("assessments", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="run",
            name="revision",
            field=models.PositiveSmallIntegerField(default=1),
        ),
    ]
