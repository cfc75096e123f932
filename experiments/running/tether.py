"""Ties a child process, and the programs that it starts, to the life of this process.

The child cannot be left to watch its parent, since a loop that holds the GIL stops all its threads.
"""

import ctypes
import subprocess
import sys
from collections.abc import Callable
from functools import partial

if sys.platform == "win32":
    from ctypes.wintypes import HANDLE

    _SET_QUOTA_AND_TERMINATE = 0x101  # the rights to a process that a job needs
    _EXTENDED_LIMITS = 9
    _KILL_ON_JOB_CLOSE = 0x2000

    def tethered(pid: int) -> Callable[[], object]:
        """Return a function that kills the child and its programs, as our own end would.

        They are put in a job, which Windows ends when our handle to it is closed.
        """
        kernel = ctypes.WinDLL("kernel32")
        kernel.CreateJobObjectW.restype = kernel.OpenProcess.restype = HANDLE
        job = HANDLE(kernel.CreateJobObjectW(None, None))
        limits = (ctypes.c_uint32 * 36)()  # JOBOBJECT_EXTENDED_LIMIT_INFORMATION, in 64 bits
        limits[4] = _KILL_ON_JOB_CLOSE  # its LimitFlags
        kernel.SetInformationJobObject(job, _EXTENDED_LIMITS, limits, ctypes.sizeof(limits))
        child = HANDLE(kernel.OpenProcess(_SET_QUOTA_AND_TERMINATE, False, pid))
        kernel.AssignProcessToJobObject(job, child)
        kernel.CloseHandle(child)
        return partial(kernel.CloseHandle, job)

else:
    # The watcher is Python, since some containers have no shell.
    _WATCH = "import os, signal; os.read(0, 1); os.killpg({pid}, signal.SIGKILL)"

    def tethered(pid: int) -> Callable[[], object]:
        """Return a function that kills the child's process group, as our own end would.

        A watcher waits for a line from us, or for the end of its pipe. It has a session of its own,
        so a signal to our whole group spares it.
        """
        watcher = subprocess.Popen(
            [sys.executable, "-I", "-S", "-c", _WATCH.format(pid=pid)],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        return partial(watcher.communicate, b"\n")
