from django.db import migrations


def set_storage(storage):
    def alter(apps, editor):
        if editor.connection.vendor == "postgresql":
            for table, column in ("reputation_jobsums", "counts"), ("reputation_fittedterms", "terms"):
                editor.execute(f"ALTER TABLE {table} ALTER COLUMN {column} SET STORAGE {storage}")

    return alter


class Migration(migrations.Migration):
    """Stop PostgreSQL from compressing the kept sums and the fit, which every refresh reads or writes whole."""

    dependencies = [("reputation", "0004_retention")]

    operations = [migrations.RunPython(set_storage("EXTERNAL"), set_storage("EXTENDED"))]
