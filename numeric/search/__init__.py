"""Looking for counterexamples. The search only suggests points; `certify` decides."""

from numeric.search.certificate import certify
from numeric.search.counterexample import find_counterexample, find_example, likely_counterexample
from numeric.search.description import written_point
from numeric.search.sampling import sample

__all__ = [
    "certify",
    "find_counterexample",
    "find_example",
    "likely_counterexample",
    "sample",
    "written_point",
]
