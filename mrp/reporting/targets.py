"""Put a file in its place without ever losing the one that was there."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from mrp.model.findings import OutputError

_REMEDIES = {
    errno.ENOSPC: "Free some space on the disk, or write to another one.",
    errno.EACCES: "If it is open in Excel or another program, close it. Otherwise choose a place "
    "where you may write.",
}
_REMEDIES[errno.EPERM] = _REMEDIES[errno.EBUSY] = _REMEDIES[errno.EACCES]


@contextmanager
def explained_failures(target: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        remedy = _REMEDIES.get(error.errno or 0, "Choose another name or folder.")
        raise OutputError(f"{target} cannot be written: {error.strerror or error}. {remedy}") from error


def refuse_inputs(target: Path, input_files: Iterable[str]) -> None:
    """Refuse a target that is an input under any of its names, or a folder that holds one."""
    if not target.exists():
        return
    for source in filter(Path.exists, map(Path, input_files)):
        if target.samefile(source):
            raise OutputError(f"{target} is an input, and is never overwritten. Choose another name.")
        if target.samefile(source.parent):
            raise OutputError(
                f"The folder {target} holds the input {source.name}, and the report's tables would be "
                "mixed up with it. Give the report a folder of its own."
            )


def draft_name() -> str:
    return f".mrp-{secrets.token_hex(6)}.tmp"


@contextmanager
def replaced_file(target: Path) -> Iterator[Path]:
    """A path beside the target to write to. It takes the target's place if all goes well."""
    _refuse_unwritable(target)
    target = Path(os.path.realpath(target))  # so that a link stays a link
    make_folder(target.parent)
    draft = target.with_name(draft_name())
    try:
        yield draft
        with suppress(OSError):  # there may be no target yet, or a disk that keeps no permissions
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def make_folder(folder: Path) -> None:
    for part in (folder, *folder.parents):
        if part.exists() and not part.is_dir():
            raise OutputError(f"{part} is a file, where a folder is needed. Choose another name.")
    folder.mkdir(parents=True, exist_ok=True)


def _refuse_unwritable(target: Path) -> None:
    if not target.exists():
        return
    if not target.is_file():
        raise OutputError(f"{target} is {'a folder' if target.is_dir() else 'no file'}. Choose another name.")
    # Only Windows stops a rename over an open file. Elsewhere Excel would later save the old plan over ours.
    locks = {f"~${target.name}": "Excel", f".~lock.{target.name}#": "LibreOffice"}
    for lock, program in locks.items():
        if os.path.lexists(target.with_name(lock)):
            raise OutputError(
                f"{target} is open in {program}. Close it and run again, or choose another name. "
                f"If it is not open, delete the leftover file {lock} beside it."
            )
    if not os.access(target, os.W_OK):
        raise OutputError(f"{target} is read-only. Make it writable, or choose another name.")
