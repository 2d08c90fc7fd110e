"""Runs a command, and writes its seconds, peak bytes and exit status to the file named first.

A child inherits its parent's peak memory, so the parent has to be a small process like this one.
"""

import os
import sys
import time


def main() -> None:
    report, *command = sys.argv[1:]
    start = time.perf_counter()
    _, status, usage = os.wait4(os.posix_spawn(command[0], command, os.environ), 0)
    seconds = time.perf_counter() - start
    with open(report, "w") as file:
        print(seconds, usage.ru_maxrss * 1024, os.waitstatus_to_exitcode(status), file=file)


if __name__ == "__main__":
    main()
