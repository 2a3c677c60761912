"""Small job files, and a quick way to read them."""

import io
import json

import openpyxl
from django.core.management import call_command

from reputation.formats.options import Options
from reputation.formats.readers import read_jobs
from reputation.formats.source import open_source
from reputation.models import Interaction, Reputation
from reputation.stored import catch_up

HEADER = "id,user,provider,finished,requested,actual,outcome"
NOON = 1741953600  # 2025-03-14 12:00:00 UTC, by `date -ud @1741953600`


def read(content, name="log.txt", encoding=None, **options):
    data = content.encode() if isinstance(content, str) else content
    with open_source(io.BytesIO(data), name=name, encoding=encoding) as source:
        return list(read_jobs(source, Options.from_text(options)))


def notes(content, name="log.txt"):
    with open_source(io.BytesIO(content.encode()), name=name) as source:
        list(read_jobs(source, Options()))
        return source.notes


def row(id=1, user="ann", provider="north", finished=NOON, requested=3600, actual=600, outcome="completed"):
    return f"{id},{user},{provider},{finished},{requested},{actual},{outcome}"


def table(*rows):
    return "\n".join([HEADER, *rows]) + "\n"


def swf_line(number=1, submitted=0, waited=0, ran=600, requested=3600, status=1, user=7, partition=-1):
    timing = f"{submitted} {waited} {ran} 1 -1 -1 1 {requested}"
    return f"{number} {timing} -1 {status} {user} 1 -1 -1 {partition} -1 -1"


def swf(*lines):
    return "\n".join([f"; UnixStartTime: {NOON}", *lines]) + "\n"


def workbook(*sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for rows in sheets:
        sheet = book.create_sheet()
        for cells in rows:
            sheet.append(cells)
    return saved(book)


def saved(book):
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def import_jobs(*arguments):
    """Run the command, and return its counts."""
    out = io.StringIO()
    call_command("import_jobs", *map(str, arguments), "--json", stdout=out, stderr=io.StringIO())
    return json.loads(out.getvalue())


def jobs_numbered(numbers, **fields):
    return table(*(row(number, finished=NOON + number, **fields) for number in numbers))


def stored_numbers():
    return sorted(map(int, Interaction.objects.values_list("job_id", flat=True)))


def reputations(method="classic"):
    catch_up(method)
    rows = Reputation.objects.filter(method=method, interactions__gt=0)
    return {name: round(value, 9) for name, value in rows.values_list("member__name", "value")}
