from django import forms

from reputation.formats import limits
from reputation.formats.readers import format_choices
from reputation.formats.values.times import DateOrder


class JobOptionsForm(forms.Form):
    site = forms.CharField(
        required=False,
        max_length=limits.NAME_CHARACTERS,
        help_text="A log's users become login@site, so give a cluster the same name every time. "
        "Otherwise the log's own cluster name is used, or the file's name.",
    )
    timezone = forms.CharField(
        label="Time zone",
        required=False,
        max_length=64,
        help_text="For times that name no zone, as sacct's do not. Such as Europe/Paris; otherwise UTC.",
    )
    date_order = forms.ChoiceField(
        label="Day and month",
        required=False,
        choices=[
            ("", "Tell from the file"),
            (DateOrder.DAY_FIRST.value, "Day first: 03/04 is 3 April"),
            (DateOrder.MONTH_FIRST.value, "Month first: 03/04 is 4 March"),
        ],
    )
    format = forms.ChoiceField(required=False, choices=[("", "Tell from the file"), *format_choices()])
    encoding = forms.CharField(
        required=False, max_length=32, help_text="If names look wrong. Such as cp1250."
    )
    per_partition = forms.BooleanField(label="Make each partition or queue a provider", required=False)

    @property
    def options(self) -> dict[str, str]:
        return {name: self.cleaned_data[name] for name in JobOptionsForm.base_fields}


class JobUploadForm(JobOptionsForm):
    file = forms.FileField(
        label="Job log or table",
        help_text=f"Up to {limits.UPLOAD_BYTES // limits.MB} MB: plain, gzip, bzip2 or xz.",
    )
