"""Runs one job and prints its result as JSON: python -m benchmarks.job DRIVER.FUNCTION JOB."""

import json
import sys
from importlib import import_module

from benchmarks.common import Job, peak_megabytes

if __name__ == "__main__":
    driver, function = sys.argv[1].split(".")
    try:
        run = getattr(import_module(f"benchmarks.drivers.{driver}"), function)
        result = run(Job(*json.loads(sys.argv[2])))
        result.setdefault("mb", peak_megabytes())
    except ImportError as error:
        result = {"missing": error.name}
    print(json.dumps(result))
