from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("assessments", "0002_run_revision"),
    ]

    operations = [
        migrations.AddField(
            model_name="assessment",
            name="adjusted",
            field=models.FloatField(null=True),
        ),
        migrations.AddField(
            model_name="assessment",
            name="circle",
            field=models.PositiveIntegerField(null=True),
        ),
        migrations.AddField(
            model_name="assessment",
            name="costliest",
            field=models.JSONField(null=True),
        ),
        migrations.AddField(
            model_name="assessment",
            name="error",
            field=models.FloatField(null=True),
        ),
    ]
