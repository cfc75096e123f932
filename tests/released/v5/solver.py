import os
import signal
import time


def zero(x, f):
    return 0 * f


def truncate(coef, eta, node):
    return coef[:-1]


def halves(x, f):
    c = f / 3
    return c + x * x


def fragile(x, f):
    if len(x) == 3:
        raise ValueError("three nodes")
    if len(x) == 4:
        time.sleep(3)
    if len(x) == 5:
        os.kill(os.getpid(), signal.SIGKILL)
    if len(x) == 6:
        os._exit(3)
    return 0 * f
