"""Settings of the interpreter that suit a short run of a command. A library has no business making them."""

import atexit
import gc
import io
import os
import sys

_OBJECTS_BETWEEN_COLLECTIONS = 200_000


def prepare_process() -> None:
    # No matrix is large enough for BLAS to gain from threads, and starting them costs more than a small plan.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make a great many objects and no garbage, and at exit none is worth collecting.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)
    # On Windows, output that is piped or redirected has a code page that lacks most of the world's letters.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
