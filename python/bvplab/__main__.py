"""The bvplab command, with an interpreter for methods in Python."""

import io
import os
import signal
import sys

from . import _core


def main() -> int:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    # A study has a worker on each core, and limits each one's address space.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A worker ends without flushing what a method printed.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(line_buffering=True)
    return _core.run_program([os.fsencode(word) for word in sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
