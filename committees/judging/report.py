"""Findings as the table that `evaluate` and `review` print."""

from collections.abc import Iterator, Mapping

from committees.judging.evaluation import Findings

COLUMNS = ["member", "verdict", "reliable", "indeterminate", "unreliable"]


def finding_rows(findings: Findings, names: Mapping[int, str]) -> Iterator[list[object]]:
    for member, outcome, degrees in zip(
        findings.hearing.subjects, findings.outcomes, findings.degrees, strict=True
    ):
        yield [names[member], outcome, *(f"{abs(degree):.4f}" for degree in degrees)]
