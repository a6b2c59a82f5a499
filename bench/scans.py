"""Measures one scan as a whole process on two threads, and holds plan's estimate against it."""
import json
import shutil
from collections import namedtuple
from pathlib import Path

from process import watch
from table import options

THREADS = 2

# `planned` is plan's time over the time that the scan took after it had said so.
Scanned = namedtuple("Scanned", "seconds megabytes planned")


def scan_once(*arguments, beside_mapped=False):
    """Leaves the results in the folder `run`."""
    shutil.rmtree("run", ignore_errors=True)
    watched = watch([options.spa3g, "scan", *arguments, "--threads", str(THREADS), "--out", "run"])
    said = next(seconds for seconds, line in watched.messages if line.startswith("Estimated time"))
    plan = json.loads(Path("run/manifest.json").read_text())["plan"]
    estimate = plan["estimate"]["core_seconds"] / min(THREADS, len(plan["blocks"]))
    megabytes = watched.beside_mapped if beside_mapped else watched.megabytes
    return Scanned(watched.seconds, megabytes, estimate / (watched.seconds - said))
