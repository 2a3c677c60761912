"""Store a background task under a name of its own, where 1.0 stored its function's dotted path."""

import hashlib
import json

from django.db import migrations


def drop_module_paths(apps, schema_editor):
    # Each of 1.0's tasks took its function's name.
    for task in apps.get_model("operations", "Task").objects.all():
        task.name = task.name.rpartition(".")[2]
        call = json.dumps([task.name, task.arguments], sort_keys=True)
        task.fingerprint = hashlib.sha256(call.encode()).hexdigest()
        task.save(update_fields=["name", "fingerprint"])
    # These say when a periodic task was last enqueued. Without one, it is enqueued at once.
    apps.get_model("operations", "Pulse").objects.filter(name__contains=".").delete()


class Migration(migrations.Migration):
    dependencies = [("operations", "0001_initial")]

    operations = [
        migrations.RenameModel("Job", "Task"),
        migrations.RenameField("Task", "function", "name"),
        migrations.RunPython(drop_module_paths),
    ]
