import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('committees', '0001_initial'),
        ('members', '0001_initial'),
    ]

    operations = [
        migrations.CreateModel(
            name='Lesson',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('judgment', models.CharField(choices=[('reliable', 'Reliable'), ('indeterminate', 'Indeterminate'), ('unreliable', 'Unreliable'), ('ignored', 'Ignored')], max_length=16)),
                ('origin', models.CharField(choices=[('opinion', 'Opinion'), ('correction', 'Correction')], max_length=16)),
                ('in_time', models.PositiveIntegerField()),
                ('late', models.PositiveIntegerField()),
                ('failed', models.PositiveIntegerField()),
                ('member', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='+', to='members.member')),
                ('representative', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='lessons', to='committees.representative')),
            ],
            options={
                'constraints': [models.UniqueConstraint(fields=('representative', 'member'), name='one_lesson_a_member')],
            },
        ),
    ]
