import django.db.models.deletion
import django.db.models.functions.comparison
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('members', '0001_initial'),
        ('organizations', '0001_initial'),
    ]

    operations = [
        migrations.CreateModel(
            name='Monitoring',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('memory_days', models.FloatField(default=30.0)),
                ('default_penalty', models.FloatField(default=0.5)),
                ('vo', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, related_name='+', to='organizations.vo')),
            ],
        ),
        migrations.CreateModel(
            name='ActionRule',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('action', models.CharField(max_length=100)),
                ('penalty', models.FloatField()),
                ('provider', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.CASCADE, related_name='action_rules_hosted', to='members.member')),
                ('user', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.CASCADE, related_name='action_rules', to='members.member')),
                ('vo', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='action_rules', to='organizations.vo')),
            ],
            options={
                'constraints': [models.UniqueConstraint(models.F('vo'), models.F('action'), django.db.models.functions.comparison.Coalesce('provider', 0, output_field=models.BigIntegerField()), django.db.models.functions.comparison.Coalesce('user', 0, output_field=models.BigIntegerField()), name='one_rule_an_action')],
            },
        ),
        migrations.CreateModel(
            name='Assessment',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('role', models.CharField(choices=[('provider', 'Provider'), ('user', 'User')], max_length=16)),
                ('issue', models.CharField(max_length=100)),
                ('reputation', models.FloatField()),
                ('deviation', models.FloatField()),
                ('events', models.PositiveIntegerField()),
                ('consumer', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='+', to='members.member')),
                ('subject', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='assessments', to='members.member')),
                ('vo', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='assessments', to='organizations.vo')),
            ],
            options={
                'constraints': [models.UniqueConstraint(fields=('vo', 'role', 'subject', 'consumer', 'issue'), name='one_assessment')],
            },
        ),
        migrations.CreateModel(
            name='Event',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('role', models.CharField(choices=[('provider', 'Provider'), ('user', 'User')], max_length=16)),
                ('issue', models.CharField(max_length=100)),
                ('time', models.FloatField(help_text='Seconds since the epoch.')),
                ('measured', models.FloatField(default=0)),
                ('action', models.CharField(blank=True, max_length=100)),
                ('utility', models.FloatField()),
                ('consumer', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='+', to='members.login')),
                ('subject', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='+', to='members.login')),
                ('vo', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='utility_events', to='organizations.vo')),
            ],
            options={
                'constraints': [models.UniqueConstraint(fields=('vo', 'subject', 'consumer', 'time', 'role', 'issue', 'measured', 'action'), name='one_utility_event')],
            },
        ),
        migrations.CreateModel(
            name='SLA',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('issue', models.CharField(max_length=100)),
                ('level', models.FloatField()),
                ('provider', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='slas_given', to='members.member')),
                ('user', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.CASCADE, related_name='slas_received', to='members.member')),
                ('vo', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='slas', to='organizations.vo')),
            ],
            options={
                'verbose_name': 'SLA',
                'constraints': [models.UniqueConstraint(models.F('vo'), models.F('provider'), models.F('issue'), django.db.models.functions.comparison.Coalesce('user', 0, output_field=models.BigIntegerField()), name='one_sla_an_issue'), models.CheckConstraint(condition=models.Q(('level__gt', 0)), name='sla_above_zero')],
            },
        ),
    ]
