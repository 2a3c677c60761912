import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('members', '0001_initial'),
    ]

    operations = [
        migrations.CreateModel(
            name='ChangeCounter',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('kind', models.CharField(choices=[('removals', 'Removals'), ('moves', 'Moves')], max_length=16, unique=True)),
                ('count', models.BigIntegerField(default=0)),
            ],
        ),
        migrations.CreateModel(
            name='MovedMember',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('move', models.BigIntegerField(db_index=True)),
                ('member_id', models.BigIntegerField()),
            ],
        ),
        migrations.CreateModel(
            name='Pattern',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('kind', models.CharField(choices=[('ring', 'Close circle'), ('failing-provider', 'Failing provider')], max_length=16)),
                ('member_ids', models.JSONField()),
                ('jobs', models.BigIntegerField()),
                ('troubled', models.BigIntegerField()),
                ('other_jobs', models.BigIntegerField()),
                ('other_troubled', models.BigIntegerField()),
            ],
        ),
        migrations.CreateModel(
            name='Site',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=255, unique=True)),
            ],
        ),
        migrations.CreateModel(
            name='JobImport',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=255)),
                ('origin', models.CharField(choices=[('command', 'Command'), ('upload', 'Upload'), ('api', 'API')], max_length=16)),
                ('status', models.CharField(choices=[('checking', 'Checking'), ('refused', 'Refused'), ('ready', 'Ready'), ('importing', 'Importing'), ('done', 'Done'), ('undoing', 'Undoing'), ('undone', 'Undone')], max_length=16)),
                ('created_at', models.DateTimeField(default=django.utils.timezone.now)),
                ('updated_at', models.DateTimeField(auto_now=True)),
                ('options', models.JSONField(default=dict, help_text='How the operator said to read an upload.')),
                ('format', models.CharField(blank=True, choices=[('swf', 'Standard Workload Format'), ('sacct', 'Slurm sacct'), ('pbs', 'PBS or Torque accounting'), ('htcondor', 'HTCondor history'), ('table', 'Table')], max_length=16)),
                ('refusal', models.TextField(blank=True)),
                ('notes', models.JSONField(default=list)),
                ('preview', models.JSONField(default=dict)),
                ('progress', models.FloatField(default=0)),
                ('usable', models.BigIntegerField(default=0)),
                ('skipped', models.JSONField(default=dict)),
                ('in_time', models.BigIntegerField(default=0)),
                ('late', models.BigIntegerField(default=0)),
                ('failed', models.BigIntegerField(default=0)),
                ('duplicates', models.BigIntegerField(default=0)),
                ('differing', models.BigIntegerField(default=0, help_text='Duplicates that contradict the stored job.')),
                ('removed', models.BigIntegerField(default=0)),
                ('introduced', models.ManyToManyField(blank=True, related_name='introduced_by', to='members.login')),
                ('started_by', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to='members.member')),
            ],
        ),
        migrations.CreateModel(
            name='Holding',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('first', models.BigIntegerField()),
                ('last', models.BigIntegerField(db_index=True)),
                ('job_import', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='holdings', to='reputation.jobimport')),
            ],
        ),
        migrations.CreateModel(
            name='RejectedRow',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('place', models.CharField(max_length=32)),
                ('column', models.CharField(blank=True, max_length=64)),
                ('cause', models.TextField()),
                ('text', models.TextField(blank=True)),
                ('job_import', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='rejected_rows', to='reputation.jobimport')),
            ],
        ),
        migrations.CreateModel(
            name='ScoreShard',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('method', models.CharField(choices=[('guarded', 'Guarded'), ('classic', 'Classic')], max_length=16)),
                ('number', models.PositiveSmallIntegerField()),
                ('last_interaction', models.BigIntegerField(default=0)),
                ('removals', models.BigIntegerField(default=0)),
                ('moves', models.BigIntegerField(default=0)),
                ('inputs', models.CharField(blank=True, max_length=100)),
                ('as_of', models.DateTimeField(blank=True, null=True)),
            ],
            options={
                'constraints': [models.UniqueConstraint(fields=('method', 'number'), name='one_row_a_shard')],
            },
        ),
        migrations.CreateModel(
            name='UploadPart',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('content', models.BinaryField()),
                ('job_import', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='parts', to='reputation.jobimport')),
            ],
        ),
        migrations.CreateModel(
            name='LocalOverride',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('value', models.FloatField()),
                ('reason', models.TextField(blank=True)),
                ('updated_at', models.DateTimeField(auto_now=True)),
                ('observer', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='overrides', to='members.member')),
                ('subject', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='+', to='members.member')),
            ],
            options={
                'constraints': [models.UniqueConstraint(fields=('observer', 'subject'), name='one_override_a_pair')],
            },
        ),
        migrations.CreateModel(
            name='LocalReputations',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('method', models.CharField(choices=[('guarded', 'Guarded'), ('classic', 'Classic')], max_length=16)),
                ('piece', models.PositiveSmallIntegerField(default=0, help_text='Only 0 has discounts and a summary.')),
                ('discounts', models.TextField(blank=True, help_text='One sentence a line.')),
                ('summary', models.BinaryField(help_text='Classic: counts, V and S. Guarded: the reputation over time.')),
                ('partners', models.BinaryField()),
                ('member', models.ForeignKey(db_constraint=False, db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='members.member')),
            ],
            options={
                'verbose_name_plural': 'local reputations',
                'constraints': [models.UniqueConstraint(fields=('member', 'method', 'piece'), name='one_row_a_piece')],
            },
        ),
        migrations.CreateModel(
            name='Reputation',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('method', models.CharField(choices=[('guarded', 'Guarded'), ('classic', 'Classic')], max_length=16)),
                ('value', models.FloatField()),
                ('spread', models.FloatField(default=0)),
                ('interactions', models.PositiveIntegerField()),
                ('partner_count', models.PositiveIntegerField(help_text='How many members they have worked with.')),
                ('signed_ratio', models.FloatField(blank=True, help_text='Classic V/S, which may be negative.', null=True)),
                ('member', models.ForeignKey(db_constraint=False, db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name='reputations', to='members.member')),
            ],
            options={
                'constraints': [models.UniqueConstraint(fields=('member', 'method'), name='one_reputation_a_method')],
            },
        ),
        migrations.CreateModel(
            name='Interaction',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('job_id', models.CharField(max_length=100)),
                ('finished', models.BigIntegerField()),
                ('requested', models.IntegerField()),
                ('actual', models.IntegerField()),
                ('quality', models.SmallIntegerField(choices=[(1, 'in time'), (0, 'late'), (-1, 'failed')])),
                ('provider_fault', models.BooleanField(default=False, help_text='Counts against the provider alone.')),
                ('vo', models.CharField(blank=True, max_length=255)),
                ('provider', models.ForeignKey(db_constraint=False, db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='members.login')),
                ('user', models.ForeignKey(db_constraint=False, db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='members.login')),
                ('site', models.ForeignKey(db_constraint=False, db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='reputation.site')),
            ],
            options={
                'indexes': [models.Index(fields=['user', 'finished'], name='jobs_of_user'), models.Index(fields=['provider', 'finished'], name='jobs_of_provider')],
                'constraints': [models.UniqueConstraint(fields=('finished', 'site', 'job_id'), name='one_row_a_job')],
            },
        ),
        migrations.CreateModel(
            name='Vetting',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('by_import', models.BooleanField(help_text='The provider was not vetted before its logs came.')),
                ('job_import', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='vettings', to='reputation.jobimport')),
                ('provider', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='+', to='members.login')),
            ],
            options={
                'constraints': [models.UniqueConstraint(fields=('job_import', 'provider'), name='one_vetting_an_import')],
            },
        ),
    ]
