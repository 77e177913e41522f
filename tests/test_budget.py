import threading

import pytest

from netout_core.budget import OutOfTimeError, checkpoint, cores, deadline, in_parallel


def test_an_inner_deadline_cannot_extend_an_outer_one():
    with deadline(-1), deadline(1000), pytest.raises(OutOfTimeError):
        checkpoint()
    checkpoint()


def test_threads_keep_the_order_and_the_deadline():
    with cores(3):
        assert list(in_parallel(lambda n: n * n, range(20))) == [n * n for n in range(20)]
        with deadline(-1), pytest.raises(OutOfTimeError):
            list(in_parallel(lambda _: checkpoint(), range(20)))


def test_one_core_starts_no_thread_and_nor_does_a_thread():
    def threads(_=None):
        return {threading.get_ident(), *in_parallel(lambda _: threading.get_ident(), range(4))}

    with cores(1):
        assert len(threads()) == 1
    with cores(2):
        assert len(threads()) > 1
        assert [len(found) for found in in_parallel(threads, range(3))] == [1, 1, 1]
