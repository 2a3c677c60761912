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
            name='Application',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('purpose', models.TextField()),
                ('status', models.CharField(choices=[('unconfirmed', 'Email unconfirmed'), ('evaluating', 'With the committee'), ('undecided', 'Undecided'), ('appealed', 'Appealed'), ('admitted', 'Admitted'), ('declined', 'Declined'), ('withdrawn', 'Withdrawn')], default='unconfirmed', max_length=16)),
                ('created_at', models.DateTimeField(default=django.utils.timezone.now)),
                ('submitted_at', models.DateTimeField(blank=True, null=True)),
                ('awaits_answer', models.BooleanField(default=False)),
                ('opinions_asked_at', models.DateTimeField(blank=True, null=True)),
                ('decided_at', models.DateTimeField(blank=True, null=True)),
                ('decided_automatically', models.BooleanField(default=False)),
                ('decision_reason', models.TextField(blank=True)),
                ('appeal', models.TextField(blank=True)),
                ('claimed_by', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to='members.member')),
                ('decided_by', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to='members.member')),
                ('member', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='applications', to='members.member')),
                ('vo', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='applications', to='organizations.vo')),
            ],
        ),
        migrations.CreateModel(
            name='Note',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('kind', models.CharField(choices=[('note', 'Note'), ('question', 'Question'), ('answer', 'Answer')], default='note', max_length=16)),
                ('text', models.TextField()),
                ('created_at', models.DateTimeField(default=django.utils.timezone.now)),
                ('application', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='notes', to='committees.application')),
                ('author', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to='members.member')),
            ],
            options={
                'ordering': ['created_at', 'pk'],
            },
        ),
        migrations.CreateModel(
            name='Policy',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('version', models.PositiveIntegerField(default=1)),
                ('created_at', models.DateTimeField(default=django.utils.timezone.now)),
                ('method', models.CharField(choices=[('guarded', 'Guarded'), ('classic', 'Classic')], default='guarded', max_length=16)),
                ('alpha', models.FloatField(default=0.4)),
                ('unr', models.FloatField(default=0.6)),
                ('ind', models.FloatField(default=0.67)),
                ('rel', models.FloatField(default=0.75)),
                ('operator', models.CharField(choices=[('max-min', 'The strongest voice counts (max-min)'), ('mean', 'Every voice counts (weighted mean)')], default='max-min', max_length=16)),
                ('threshold', models.FloatField(default=0.5)),
                ('least_interactions', models.PositiveIntegerField(default=10)),
                ('admits_automatically', models.BooleanField(default=True)),
                ('declines_automatically', models.BooleanField(default=True)),
                ('review_minutes', models.PositiveIntegerField(default=10080)),
                ('review_action', models.CharField(choices=[('flag', 'Flag them for an administrator'), ('suspend', 'Suspend them')], default='flag', max_length=16)),
                ('suspension_cap', models.FloatField(default=0.05)),
                ('judge', models.CharField(choices=[('thresholds', 'By thresholds'), ('fknn', 'By similar members (fuzzy k-NN)'), ('incremental', 'By incremental trust')], default='thresholds', max_length=16)),
                ('neighbours', models.PositiveSmallIntegerField(default=3)),
                ('fuzzifier', models.FloatField(default=2.0)),
                ('trust_reputation', models.CharField(choices=[('discrete', 'Discrete'), ('beta', 'Beta')], default='discrete', max_length=16)),
                ('trust_combination', models.CharField(choices=[('linear', 'Linear'), ('mamdani', 'Mamdani')], default='linear', max_length=16)),
                ('trust_forgetting', models.FloatField(default=0.4)),
                ('author', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to='members.member')),
                ('vo', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='policies', to='organizations.vo')),
            ],
            options={
                'ordering': ['-version'],
            },
        ),
        migrations.CreateModel(
            name='Representative',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('weight', models.FloatField(default=1.0)),
                ('alpha', models.FloatField(blank=True, null=True)),
                ('unr', models.FloatField(blank=True, null=True)),
                ('ind', models.FloatField(blank=True, null=True)),
                ('rel', models.FloatField(blank=True, null=True)),
                ('member', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='representations', to='members.member')),
                ('vo', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='representatives', to='organizations.vo')),
            ],
        ),
        migrations.CreateModel(
            name='Ruling',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('setbacks', models.PositiveIntegerField()),
                ('made_at', models.DateTimeField(default=django.utils.timezone.now)),
                ('member', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='rulings', to='members.member')),
                ('vo', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='rulings', to='organizations.vo')),
            ],
        ),
        migrations.CreateModel(
            name='Sitting',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('held_at', models.DateTimeField(default=django.utils.timezone.now)),
                ('beta', models.FloatField()),
                ('start_value', models.FloatField()),
                ('start_weight', models.FloatField()),
                ('policy', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='sittings', to='committees.policy')),
            ],
        ),
        migrations.CreateModel(
            name='Seat',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('position', models.PositiveSmallIntegerField()),
                ('weight', models.FloatField()),
                ('alpha', models.FloatField()),
                ('unr', models.FloatField()),
                ('ind', models.FloatField()),
                ('rel', models.FloatField()),
                ('member', models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to='members.member')),
                ('sitting', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='seats', to='committees.sitting')),
            ],
            options={
                'ordering': ['position'],
            },
        ),
        migrations.CreateModel(
            name='Review',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('ran_at', models.DateTimeField(default=django.utils.timezone.now)),
                ('due_at', models.DateTimeField(blank=True, null=True)),
                ('reliable', models.PositiveIntegerField()),
                ('undecided', models.PositiveIntegerField()),
                ('unreliable', models.PositiveIntegerField()),
                ('flagged', models.PositiveIntegerField()),
                ('suspended', models.PositiveIntegerField()),
                ('was_stopped', models.BooleanField(default=False)),
                ('trust_level', models.FloatField(null=True)),
                ('vo', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='reviews', to='organizations.vo')),
                ('sitting', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='review', to='committees.sitting')),
            ],
        ),
        migrations.CreateModel(
            name='Verdict',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('outcome', models.CharField(choices=[('reliable', 'Reliable'), ('unreliable', 'Unreliable'), ('undecided', 'Undecided')], max_length=16)),
                ('earlier_outcome', models.CharField(blank=True, choices=[('reliable', 'Reliable'), ('unreliable', 'Unreliable'), ('undecided', 'Undecided')], max_length=16)),
                ('reason', models.CharField(blank=True, choices=[('no-committee', 'No committee'), ('contested-claim', 'Contested claim'), ('unconfirmed-claim', 'Unconfirmed login'), ('too-little-evidence', 'Too few jobs'), ('all-abstain', 'Nobody could judge'), ('divided', 'Committee divided'), ('unsure', 'Committee unsure')], max_length=32)),
                ('reliable', models.FloatField()),
                ('indeterminate', models.FloatField()),
                ('unreliable', models.FloatField()),
                ('reputation', models.FloatField()),
                ('spread', models.FloatField()),
                ('interactions', models.PositiveIntegerField()),
                ('discounts', models.JSONField(default=list)),
                ('judgments', models.BinaryField()),
                ('details', models.JSONField(default=dict)),
                ('member', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='verdicts', to='members.member')),
                ('sitting', models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name='verdicts', to='committees.sitting')),
            ],
        ),
        migrations.CreateModel(
            name='Flag',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('status', models.CharField(choices=[('flagged', 'Flagged'), ('suspended', 'Suspended automatically'), ('confirmed', 'Suspension confirmed'), ('dismissed', 'Dismissed'), ('reinstated', 'Reinstated'), ('cleared', 'Cleared')], default='flagged', max_length=16)),
                ('settled_at', models.DateTimeField(blank=True, null=True)),
                ('reason', models.TextField(blank=True)),
                ('member', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='flags', to='members.member')),
                ('settled_by', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to='members.member')),
                ('vo', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='flags', to='organizations.vo')),
                ('review', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='flags', to='committees.review')),
                ('verdict', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='flags', to='committees.verdict')),
            ],
        ),
        migrations.AddField(
            model_name='application',
            name='verdict',
            field=models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='applications', to='committees.verdict'),
        ),
        migrations.CreateModel(
            name='Appeal',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('text', models.TextField()),
                ('created_at', models.DateTimeField(default=django.utils.timezone.now)),
                ('status', models.CharField(choices=[('pending', 'Pending'), ('granted', 'Granted'), ('rejected', 'Rejected')], default='pending', max_length=16)),
                ('answer', models.TextField(blank=True)),
                ('member', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='appeals', to='members.member')),
                ('vo', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='appeals', to='organizations.vo')),
            ],
            options={
                'constraints': [models.UniqueConstraint(condition=models.Q(('status', 'pending')), fields=('vo', 'member'), name='one_pending_appeal')],
            },
        ),
        migrations.CreateModel(
            name='Opinion',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('judgment', models.CharField(choices=[('reliable', 'Reliable'), ('indeterminate', 'Indeterminate'), ('unreliable', 'Unreliable')], max_length=16)),
                ('comment', models.TextField(blank=True)),
                ('given_at', models.DateTimeField(default=django.utils.timezone.now)),
                ('application', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='opinions', to='committees.application')),
                ('author', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='opinions', to='members.member')),
            ],
            options={
                'constraints': [models.UniqueConstraint(fields=('application', 'author'), name='one_opinion_a_case')],
            },
        ),
        migrations.AddConstraint(
            model_name='policy',
            constraint=models.UniqueConstraint(fields=('vo', 'version'), name='one_policy_a_version'),
        ),
        migrations.AddConstraint(
            model_name='representative',
            constraint=models.UniqueConstraint(fields=('vo', 'member'), name='one_seat_a_member'),
        ),
        migrations.AddConstraint(
            model_name='representative',
            constraint=models.CheckConstraint(condition=models.Q(('weight__gt', 0), ('weight__lte', 1)), name='weight_in_range'),
        ),
        migrations.AddConstraint(
            model_name='ruling',
            constraint=models.UniqueConstraint(fields=('vo', 'member'), name='one_ruling_a_member'),
        ),
        migrations.AddConstraint(
            model_name='review',
            constraint=models.UniqueConstraint(fields=('vo', 'due_at'), name='one_review_a_slot'),
        ),
        migrations.AddIndex(
            model_name='verdict',
            index=models.Index(fields=['sitting', 'outcome', 'earlier_outcome', 'reputation', 'member'], name='verdicts_of_sitting'),
        ),
        migrations.AddIndex(
            model_name='flag',
            index=models.Index(fields=['vo', 'status'], name='flag_by_status'),
        ),
        migrations.AddIndex(
            model_name='application',
            index=models.Index(fields=['vo', 'status', 'created_at'], name='application_queue'),
        ),
        migrations.AddConstraint(
            model_name='application',
            constraint=models.UniqueConstraint(condition=models.Q(('status__in', ['unconfirmed', 'evaluating', 'undecided', 'appealed'])), fields=('vo', 'member'), name='one_open_application'),
        ),
    ]
