import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest

from derive._budget import OutOfTime, time_limit


def spin(seconds=20):
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        with suppress(Exception):
            sum(range(100))
    return "finished"


def limited(seconds):
    try:
        with time_limit(seconds):
            return spin()
    except OutOfTime:
        return "stopped"


def test_a_limit_stops_work_in_any_thread():
    with ThreadPoolExecutor(2) as pool:
        assert [limited(0.02), *pool.map(limited, [0.02, 0.04])] == ["stopped"] * 3


def test_an_inner_limit_leaves_the_outer_block_running():
    with time_limit(60):
        assert (limited(0.02), spin(0.3)) == ("stopped", "finished")


def test_an_outer_limit_outlasts_inner_handlers():
    with pytest.raises(OutOfTime), time_limit(0.02):
        limited(60)
        spin()


def test_nothing_is_raised_after_the_block():
    with time_limit(0.05):
        pass
    assert spin(0.5) == "finished"
