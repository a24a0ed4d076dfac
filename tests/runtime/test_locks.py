import errno
import fcntl
import sys
from types import SimpleNamespace

import pytest

from msadh.runtime import locks
from msadh.runtime.locks import locked


def locking(descriptor, mode, size):
    """What Windows documents for `msvcrt.locking`."""
    try:
        fcntl.flock(descriptor, mode)
    except BlockingIOError:
        raise PermissionError(errno.EACCES, "Permission denied") from None


@pytest.mark.parametrize("platform", ["linux", "win32"])
def test_a_lock_has_one_holder(tmp_path, monkeypatch, platform):
    msvcrt = SimpleNamespace(locking=locking, LK_NBLCK=fcntl.LOCK_EX | fcntl.LOCK_NB)
    monkeypatch.setitem(sys.modules, "msvcrt", msvcrt)
    monkeypatch.setattr(locks, "sys", SimpleNamespace(platform=platform))
    path = tmp_path / "lock"
    with locked(path, wait=True) as first, locked(path, wait=False) as second:
        assert first is not None and second is None
    with locked(path, wait=False) as third:
        assert third is not None
