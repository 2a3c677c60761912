from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from queue import Empty

import pytest
from kombu import Connection

from vomes.operations.file_broker import MOST_WAITING_NUDGES, Transport


@pytest.fixture
def channel(tmp_path):
    folders = {"data_folder_in": tmp_path, "data_folder_out": tmp_path}
    with Connection(transport=Transport, transport_options=folders) as connection:
        yield connection.default_channel


def take_all(channel):
    taken = []
    with suppress(Empty):
        while True:
            taken.append(channel._get("quick"))
    return taken


def test_each_message_goes_to_exactly_one_of_several_readers(channel):
    for number in range(60):
        channel._put("quick", number)
    channel._put("slow", "not theirs")
    with ThreadPoolExecutor(4) as pool:
        shares = pool.map(take_all, [channel] * 4)
    assert sorted(number for share in shares for number in share) == list(range(60))


def test_nudges_do_not_pile_up_while_no_worker_runs(channel):
    for number in range(3 * MOST_WAITING_NUDGES):
        channel._put("quick", number)
    assert len(take_all(channel)) == MOST_WAITING_NUDGES


def test_a_message_left_empty_by_a_power_failure_is_dropped(channel, tmp_path):
    (tmp_path / "0.quick.msg").touch()
    channel._put("quick", 1)
    assert take_all(channel) == [1]
    assert list(tmp_path.iterdir()) == []
