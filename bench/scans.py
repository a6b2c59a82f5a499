"""Measures one scan as a whole process on two threads, and holds plan's estimate against it."""
import shutil
from collections import namedtuple

from process import watch
from table import options

THREADS = 2
SECONDS_IN = {"s": 1, "min": 60, "h": 3600}

# `planned` is plan's time over the time that the scan took after it had said so, and `planning` is the time before.
Scanned = namedtuple("Scanned", "seconds megabytes planned planning")


def scan_once(*arguments, beside_mapped=False, program=None):
    """Leaves the results in the folder `run`."""
    shutil.rmtree("run", ignore_errors=True)
    watched = watch([program or options.spa3g, "scan", *arguments, "--threads", str(THREADS), "--out", "run"])
    said, line = next(message for message in watched.messages if message[1].startswith("Estimated time"))
    number, unit = line.split()[2:4]
    estimate = float(number) * SECONDS_IN[unit]
    megabytes = watched.beside_mapped if beside_mapped else watched.megabytes
    return Scanned(watched.seconds, megabytes, estimate / (watched.seconds - said), said)
