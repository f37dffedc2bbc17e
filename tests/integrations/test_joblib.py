import threading

import joblib
from support import without_sanitizers

import pychunk
from pychunk.analysis.crossval import in_parallel


def test_the_configured_number_of_jobs_is_used():
    with joblib.parallel_config(n_jobs=1):
        assert set(in_parallel("tasks", threading.get_ident, [()] * 8, 8, None)) == {threading.get_ident()}
    with joblib.parallel_config(n_jobs=5):
        assert sorted(in_parallel("tasks", threading.Barrier(5, timeout=30).wait, [()] * 5, 5, None)) == [
            *range(5)
        ]


@without_sanitizers
def test_the_multiprocessing_backend(sample):
    with joblib.parallel_config(backend="multiprocessing", n_jobs=2):
        there = pychunk.cross_validate(pychunk.TBLChunker(), sample, folds=2)
    assert there.as_dict() == pychunk.cross_validate(pychunk.TBLChunker(), sample, folds=2).as_dict()
