import _multiprocessing
import errno
import os
import sys

import pytest

from kmerlight.pipeline.processes import map_in_processes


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
