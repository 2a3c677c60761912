from django import forms


class SLAForm(forms.Form):
    provider = forms.CharField(help_text="Its name in job records.")
    issue = forms.CharField(help_text="What is measured, such as throughput or availability.")
    level = forms.FloatField(label="Agreed level", help_text="In the monitor's unit. More must be better.")
    user = forms.CharField(label="Only for user", required=False)


class RuleForm(forms.Form):
    action = forms.CharField(help_text="Spelled as monitors report it, such as submit or exceed-quota.")
    penalty = forms.FloatField(initial=0, help_text="0 permits the action. 1 is the worst.")
    provider = forms.CharField(label="Only at provider", required=False)
    user = forms.CharField(label="Only for user", required=False)


class MonitoringForm(forms.Form):
    memory_days = forms.FloatField(
        label="Memory in days (λ)", help_text="An event this old counts about a third as much as a new one."
    )
    default_penalty = forms.FloatField(label="Penalty for an action with no rule", help_text="From 0 to 1.")
