"""Runs one step in the installation that the environment names, and prints its results as JSON lines."""

import json
import sys

import django
from django.utils.module_loading import import_string

if __name__ == "__main__":
    django.setup()
    step, arguments = (
        import_string(f"committees.simulation.benchmarks.{sys.argv[1]}"),
        json.loads(sys.argv[2]),
    )
    for result in step(*arguments) or ():
        print(json.dumps(result), flush=True)
