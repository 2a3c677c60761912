"""Whatever the bytes, a reader gives jobs fit to store, or says why not in our own words."""

import gzip
import io
import json
import re
import zipfile
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from reputation.formats import limits, source
from reputation.formats.json_items import read_items
from reputation.formats.outcomes import Job
from reputation.formats.problems import BadRow
from reputation.formats.readers import READERS
from tests.job_files import read, row, swf, swf_line, table
from tests.reputation.formats.logs import test_gridengine, test_htcondor, test_lsf, test_pbs, test_sacct
from tests.reputation.formats.test_job_table import SPELLINGS
from vomes.errors import Refusal

SAMPLES = {
    "swf": swf(swf_line(), swf_line(2, partition=3)),
    "pbs": test_pbs.deleted() + test_pbs.ended(),
    "ads": test_htcondor.long(test_htcondor.AD),
    "json ads": json.dumps([test_htcondor.AD]),
    "joined ads": test_htcondor.long(test_htcondor.AD) + test_htcondor.long(test_htcondor.AD | {"ProcId": 3}),
    "lsf": test_lsf.finished(),
    "univa": test_gridengine.univa(),
    "grid engine json": test_gridengine.jsonl(),
    "no ids": table(row(""), row("", finished="01/02/2025")),
    **test_sacct.SHAPES,
    **{name: text for name, text in SPELLINGS.items() if isinstance(text, str)},
}
AWKWARD = st.sampled_from(
    [
        *(bytes([byte]) for byte in b'\0\xff\n\r"|;,-+[{'),
        *b"nan -inf 1e999 1e308 -1 0 -0 null true [] {}".split(),
        *b"0001-01-01 9999-12-31T23:59-23:00 \\ud800 \\u0000".split(),
        *"² ٣ İ \u2028".encode().split(b" "),
        b"",
        b"9" * 400,
        b"9" * 5000,
    ]
)
CHANGES = st.lists(st.tuples(st.integers(0, 999), AWKWARD | st.binary(max_size=4)), min_size=1, max_size=3)


def mutated(content, changes):
    tokens = re.findall(rb"[\w.]+|[^\w.]", content)
    for position, replacement in changes:
        tokens[position % len(tokens)] = replacement
    return b"".join(tokens)


def check(content, **options):
    with suppress(Refusal):
        for entry in read(content, **options):
            if isinstance(entry, Job):
                assert 0 < entry.requested <= limits.DURATION_SECONDS >= entry.actual >= 0
                assert 0 <= entry.finished < 2**32
                assert all(
                    0 < len(name) <= 200 for name in (entry.site, entry.job_id, entry.user, entry.provider)
                )
            if isinstance(entry, Job | BadRow):
                assert b"\0" not in "".join(map(str, entry)).encode()


@pytest.mark.parametrize("name", SAMPLES)
@given(changes=CHANGES, keep=st.none() | st.integers(0, 400))
def test_a_damaged_file_fails_only_with_our_own_error(name, changes, keep):
    check(mutated(SAMPLES[name].encode(), changes)[:keep], per_partition="yes", timezone="Asia/Tokyo")


@pytest.mark.parametrize("format", ["", *READERS])
@given(content=st.binary() | st.text().map(str.encode) | st.sampled_from(list(SAMPLES.values())))
def test_anything_read_as_any_format_fails_only_with_our_own_error(format, content):
    check(content, format=format)


@given(st.sampled_from([gzip.compress(SAMPLES["swf"].encode(), mtime=0), SPELLINGS["workbook"]]), CHANGES)
def test_a_damaged_archive_fails_only_with_our_own_error(content, changes):
    check(mutated(content, changes))


@given(CHANGES)
def test_a_damaged_sheet_fails_only_with_our_own_error(changes):
    content = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(SPELLINGS["workbook"])) as old, zipfile.ZipFile(content, "w") as new:
        for name in old.namelist():
            new.writestr(name, mutated(old.read(name), changes) if "sheet2" in name else old.read(name))
    check(content.getvalue())


VALUES = st.recursive(
    st.none() | st.booleans() | st.text() | st.integers() | st.floats(allow_nan=False),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(), inner, max_size=3),
    max_leaves=8,
)


@given(st.lists(VALUES, max_size=5), st.integers(4, 40), st.booleans())
def test_json_read_in_small_blocks_equals_json_read_at_once(values, block_bytes, escaped):
    text = json.dumps(values, ensure_ascii=escaped).replace("\ufeff", "")
    with pytest.MonkeyPatch.context() as patch, source.open_source(io.BytesIO(text.encode())) as opened:
        patch.setattr(source, "BLOCK_BYTES", block_bytes)
        streamed = [item.value for item in read_items(opened)]
    assert streamed == json.loads(text, parse_int=str, parse_float=str, parse_constant=str)
