"""What the benchmarks share: the program to measure, and the measuring."""
import os
import re
import shutil
import subprocess
import sys
import threading
import time
from collections import namedtuple
from pathlib import Path

Watched = namedtuple("Watched", "seconds megabytes beside_mapped messages")


def published(program, folder):
    """The full path of the given spa3g, or of this tree published into the folder."""
    if program:
        return os.path.abspath(shutil.which(program) or program)
    project = Path(__file__).resolve().parent.parent / "src" / "Coordinator"
    subprocess.run(
        ["dotnet", "publish", project, "-c", "Release", "-v", "q", "-o", f"{folder}/program"],
        check=True,
        stdout=sys.stderr,
    )
    return f"{folder}/program/spa3g"


def measure(command):
    """Wall seconds and peak megabytes of one process."""
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    messages = process.stderr.read()
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{command[0]} failed:\n{messages.decode()}")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def seconds_until(message, command):
    """Wall seconds until a process starts a line with these words. It is then ended."""
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as process:
        said = any(line.startswith(message) for line in process.stderr)
        seconds = time.perf_counter() - start
        process.kill()
    if not said:
        sys.exit(f"{command[0]} never said: {message}")
    return seconds


def watch(command):
    """Wall seconds, peak megabytes in all and beside mapped files, and the messages of one process with their times."""
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
    sizes = [0]
    threading.Thread(target=sample_memory, args=(process, sizes)).start()
    messages = [(time.perf_counter() - start, line) for line in process.stderr]
    _, process.returncode, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    if process.returncode:
        sys.exit(f"{command[0]} failed:\n{''.join(line for _, line in messages)}")
    return Watched(seconds, usage.ru_maxrss / 1024, max(sizes) / 1024, messages)


def sample_memory(process, sizes):
    while process.returncode is None:
        try:
            status = Path(f"/proc/{process.pid}/status").read_text()
        except OSError:
            return
        sizes.extend(int(size) for size in re.findall(r"RssAnon:\s*(\d+)", status))
        time.sleep(0.05)
