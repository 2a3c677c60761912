"""Tasks for the queue's own tests."""

from vomes.errors import Refusal
from vomes.operations.background import slow_task, task

calls = []


@task("note")
def note(*, word):
    calls.append(word)


@slow_task("note_slowly")
def note_slowly(*, word):
    calls.append(word)


@task("pass_on")
def pass_on(*, word):
    note.enqueue_in(600, word=word)
    pass_on.enqueue_in(600, word=word)


@task("crash")
def crash():
    raise ValueError("out of cheese")


@task("refuse")
def refuse():
    raise Refusal("That file is empty.")
