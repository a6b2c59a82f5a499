"""Runs groups of measurements in a scratch folder, and prints them as a Markdown table."""
import argparse
import os
import sys
import tempfile
from pathlib import Path

from process import published

SPEED_COLUMNS = ("work", "time", "memory", "beside", "ratio", "target", "plan")
MOST_PLAN_FACTOR = 3

options = argparse.Namespace()
missed = []


def cells(*values):
    print(f"| {' | '.join(map(str, values))} |", flush=True)


def check(work, met):
    """What a target's cell ends with."""
    missed.extend([] if met else [work])
    return "" if met else " (missed)"


def scan_row(work, result, peer="", ratio="", verdict=""):
    planned = f"{result.planned:.2f}{check(work, 1 / MOST_PLAN_FACTOR <= result.planned <= MOST_PLAN_FACTOR)}"
    cells(work, f"{result.seconds:.3g} s", f"{result.megabytes:.0f} MB", peer, ratio, verdict, planned)


def row(work, result, peer, ratio, target, most_megabytes=float("inf")):
    """A target is "at most" or "at least", and its limit."""
    bound, limit = target
    within = ratio <= limit if bound == "at most" else ratio >= limit
    verdict = f"{bound} {limit}{check(work, within and result.megabytes < most_megabytes)}"
    scan_row(work, result, peer, f"{ratio:.2f}", verdict)


def run_groups(description, functions, columns=SPEED_COLUMNS):
    """Reads the command line, and exits with 1 if a target is missed."""
    groups = {function.__name__: function for function in functions}
    beside_the_project = Path(__file__).resolve().parents[2] / "shared" / "data"
    parser = argparse.ArgumentParser(description=description.splitlines()[0])
    parser.add_argument("--spa3g", help="a published spa3g (default: publish this tree)")
    parser.add_argument("--baseline", type=os.path.abspath, help="an earlier spa3g, for a table that compares with one")
    parser.add_argument("--screen", help="the only screen to run, in a table that has several")
    parser.add_argument("--data", default=os.environ.get("SPA3G_DATA", beside_the_project), help="the public data")
    parser.add_argument("groups", nargs="*", metavar="GROUP", help=f"any of {', '.join(groups)} (default: all)")
    parser.parse_args(namespace=options)
    if unknown := set(options.groups) - set(groups):
        parser.error(f"no such group: {', '.join(unknown)}")

    options.data = Path(options.data).resolve()
    with tempfile.TemporaryDirectory(prefix="spa3g-bench-") as scratch:
        options.spa3g = published(options.spa3g, scratch)
        os.chdir(scratch)
        if columns:
            cells(*columns)
            print("|---" * len(columns) + "|")
        for name in options.groups or groups:
            groups[name]()
    sys.exit(1 if missed else 0)
