"""The fuzzy k-NN judge."""

from collections.abc import Mapping, Sequence
from functools import lru_cache

import numpy as np

from committees.fuzzy import knn
from committees.judging.hearing import Hearing, Judgments
from committees.learning.dealings import outcomes_of
from committees.learning.neighbours import Neighbour
from committees.learning.tables import ClassifiedMember, classifier_of, tables_of


def judge_by_neighbours(hearing: Hearing) -> Judgments:
    policy = hearing.policy
    whole = tables_of(policy, hearing.observers, hearing.stances)
    tables = [[row for row in table if any(row.degrees)] for table in whole]
    classifiers = [classifier_of(table, policy) for table in tables]
    outcomes = outcomes_of(hearing.subjects)
    points = knn.shares([outcomes[member] for member in hearing.subjects])
    rows = np.empty((len(points), len(tables), 3))
    for column, classifier in enumerate(classifiers):
        rows[:, column] = classifier.classify(points)

    # Most hearings are never stored, and a stored one asks for its subjects in order.
    @lru_cache(maxsize=1)
    def neighbourhoods(block: int) -> list[list[knn.Neighbourhood]]:
        some = points[block * knn.POINTS_AT_ONCE :][: knn.POINTS_AT_ONCE]
        return [list(classifier.explain(some)) for classifier in classifiers]

    def details(index: int) -> Mapping[str, object]:
        block, place = divmod(index, knn.POINTS_AT_ONCE)
        nearest = zip(tables, neighbourhoods(block), strict=True)
        return {
            "outcomes": outcomes[hearing.subjects[index]],
            "neighbours": [_neighbours(table, found[place]) for table, found in nearest],
        }

    return Judgments(rows, np.full(rows.shape[:2], np.nan), details)


def _neighbours(table: Sequence[ClassifiedMember], near: knn.Neighbourhood) -> list[Neighbour]:
    """Return the nearest rows to store. Ties can bring in any number, so the list is capped."""
    found = zip(near.rows.tolist(), near.distances.tolist(), near.weights.tolist(), strict=True)
    return [Neighbour.of(table[row], distance, weight) for row, distance, weight in found][
        : knn.MOST_NEIGHBOURS
    ]
