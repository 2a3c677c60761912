"""Jobs for the queue's own tests. They live here because a worker finds a job by its dotted path."""

from vomes.errors import Refusal
from vomes.operations.jobs import job, slow_job

calls = []


@job
def note(*, word):
    calls.append(word)


@slow_job
def note_slowly(*, word):
    calls.append(word)


@job
def pass_on(*, word):
    note.enqueue_in(600, word=word)
    pass_on.enqueue_in(600, word=word)


@job
def crash():
    raise ValueError("out of cheese")


@job
def refuse():
    raise Refusal("That file is empty.")
