import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('members', '0001_initial'),
        ('organizations', '0001_initial'),
    ]

    operations = [
        migrations.CreateModel(
            name='Certificate',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('subject', models.TextField()),
                ('issuer', models.TextField(blank=True)),
                ('subject_key', models.CharField(db_index=True, max_length=64)),
                ('issuer_key', models.CharField(blank=True, max_length=64)),
                ('status', models.CharField(choices=[('pending', 'Pending'), ('confirmed', 'Confirmed'), ('rejected', 'Rejected')], default='pending', max_length=16)),
                ('created_at', models.DateTimeField(default=django.utils.timezone.now)),
                ('member', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='certificates', to='members.member')),
                ('only_vo', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.CASCADE, related_name='+', to='organizations.vo')),
            ],
            options={
                'ordering': ['id'],
                'indexes': [models.Index(condition=models.Q(('status', 'pending')), fields=['member'], name='pending_certificates')],
                'constraints': [models.UniqueConstraint(condition=models.Q(('only_vo', None)), fields=('member', 'subject_key', 'issuer_key'), name='one_certificate'), models.UniqueConstraint(fields=('member', 'subject_key', 'issuer_key', 'only_vo'), name='one_certificate_a_vo')],
            },
        ),
    ]
