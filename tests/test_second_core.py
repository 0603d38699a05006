import os
import time

import pytest

from pavexl import second_core
from pavexl.second_core import meanwhile


@pytest.fixture(autouse=True)
def _two_cores(monkeypatch):
    monkeypatch.setattr(second_core.os, "cpu_count", lambda: 2)


def test_the_function_runs_in_another_process():
    with meanwhile(os.getppid, waiting=lambda: None) as result:
        assert result() == os.getpid()


def test_with_no_python_to_start_it_runs_here(monkeypatch, tmp_path):
    monkeypatch.setattr(second_core.sys, "executable", str(tmp_path / "absent"))
    with meanwhile(os.getpid, waiting=lambda: None) as result:
        assert result() == os.getpid()


def test_an_error_is_raised_here():
    with (
        meanwhile(int, "many", waiting=lambda: None) as result,
        pytest.raises(ValueError, match="many"),
    ):
        result()


def test_stopping_does_not_wait_for_the_function():
    def stop():
        raise KeyError

    with pytest.raises(KeyError), meanwhile(time.sleep, 10**6, waiting=stop) as result:
        result()
