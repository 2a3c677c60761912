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
            name='Revision',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('stamp', models.UUIDField()),
            ],
        ),
        migrations.CreateModel(
            name='SavedFunction',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.SlugField(unique=True)),
                ('definition', models.JSONField()),
                ('created_at', models.DateTimeField(default=django.utils.timezone.now)),
            ],
        ),
        migrations.CreateModel(
            name='Credibility',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('value', models.FloatField()),
                ('service', models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, related_name='credibility', to='members.member')),
            ],
        ),
        migrations.CreateModel(
            name='Feedback',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('feedback', models.FloatField()),
                ('attributes', models.JSONField(default=dict)),
                ('path', models.JSONField(default=list)),
                ('time', models.DateTimeField()),
                ('reference', models.CharField(blank=True, help_text="The service's own id for it.", max_length=255)),
                ('client', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='feedback_received', to='members.login')),
                ('service', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='feedback_given', to='members.login')),
            ],
            options={
                'constraints': [models.CheckConstraint(condition=models.Q(('feedback__range', (-1, 1))), name='feedback_in_range'), models.UniqueConstraint(condition=models.Q(('reference', ''), _negated=True), fields=('service', 'reference'), name='one_feedback_a_reference')],
            },
        ),
    ]
