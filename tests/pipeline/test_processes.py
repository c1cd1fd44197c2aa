import _multiprocessing
import errno
import multiprocessing
import os
import sys
import time

import pytest

from kmerlight.errors import KmerlightError, KmerlightWarning, UsageError, warn
from kmerlight.pipeline.processes import in_child, map_in_processes


def process_of(_):
    return os.getpid()


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")
@pytest.mark.parametrize("error", [errno.ENOSPC, errno.EROFS])
def test_without_shared_memory_the_work_goes_on_in_one_process(monkeypatch, error):
    assert os.getpid() not in map_in_processes(process_of, [1, 2], 2)

    def refuse(*_):
        raise OSError(error, os.strerror(error))

    monkeypatch.setattr(_multiprocessing, "SemLock", refuse)
    assert map_in_processes(process_of, [1, 2], 2) == [os.getpid()] * 2


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")
def test_a_child_s_result_warnings_and_errors_reach_the_parent():
    def warned():
        warn("look")
        return os.getpid()

    def refused():
        raise UsageError("no")

    here = []
    with pytest.warns(KmerlightWarning, match="look"):
        assert in_child(warned, lambda: here.append(os.getpid())) != os.getpid()
    assert here == [os.getpid()]
    with pytest.raises(UsageError, match="no"):
        in_child(refused, int)
    with pytest.raises(KmerlightError, match="died"):
        in_child(lambda: os._exit(9), int)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")
def test_an_interrupted_parent_ends_its_child():
    def interrupt():
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        in_child(lambda: time.sleep(600), interrupt)
    assert not multiprocessing.active_children()
