"""SNAP's Bitcoin OTC ratings (Kumar et al., ICDM 2016) against the labels of Kumar et al., WSDM 2018."""

import csv
from datetime import UTC, datetime
from itertools import product
from statistics import fmean

from tests.real_data import shared_file

FUNCTIONS = {
    "ebay": {"function": "ebay"},
    "peertrust": {"function": "peertrust"},
    "ewma": {"function": "ewma"},
    "mean": {"function": {"aggregate": "mean"}},
}


def read(name):
    with shared_file(f"data/ratings/{name}").open() as file:
        return list(csv.reader(file))


def as_report(rater, rated, rating, time):
    """The sign is the feedback, as on eBay, and the size is PeerTrust's context."""
    return {
        "service": rater,
        "client": rated,
        "feedback": 1 if int(rating) > 0 else -1,
        "attributes": {"amount": abs(int(rating))},
        "time": datetime.fromtimestamp(float(time), UTC).isoformat(),
    }


def area_under_roc(benign, fraudulent):
    return fmean((good > bad) + (good == bad) / 2 for good, bad in product(benign, fraudulent))


def test_every_function_tells_fraudulent_traders_from_benign_ones(service, evaluate):
    reports = [as_report(*row) for row in read("soc-sign-bitcoinotc.csv")]
    batches = (reports[start : start + 1000] for start in range(0, len(reports), 1000))
    assert sum(service.post("/api/v1/trust/feedback/", each).json()["stored"] for each in batches) == 35_592
    labels, areas = read("otc_gt.csv"), {}
    for name, question in FUNCTIONS.items():
        scores = {1: [], -1: []}
        for trader, label in labels:
            scores[int(label)].append(evaluate(trader, **question)["score"])
        areas[name] = round(area_under_roc(scores[1], scores[-1]), 3)
    print(areas)
    assert areas["ebay"] == 0.955
    assert min(areas.values()) > 0.9
