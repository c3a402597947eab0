"""Starting the packaged workflow, and following it."""

import json
import os
import re
import select
import shutil
import signal
import subprocess
import sys
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from orthomend.base.errors import InputError
from orthomend.base.files import whole_file
from orthomend.base.kernel_cache import usual_home
from orthomend.base.messages import ERROR, PROGRESS, marked
from orthomend.base.settings import Settings
from orthomend.pipeline.config import BUNDLE
from orthomend.pipeline.failures import failure

_CANCEL_SECONDS = 60


def profile_folder(name: str, out: str) -> str:
    """Return one of our profiles, a folder, or a name for Snakemake to look up."""
    if odd := re.search(r"[^\w/.,+=@:-]", os.path.realpath(out)):
        cause = f"Snakemake's cluster executors would pass the {odd[0]!r} in this path to a shell"
        raise InputError(cause, "With --profile, give --out a path without that character.", out)
    if Path(name).is_dir():
        return os.path.abspath(name)
    shipped = BUNDLE / "workflow" / "profiles" / name
    if name == "slurm" and not shutil.which("sbatch"):
        raise InputError("sbatch is not on PATH", "Start the run on the cluster's login node.")
    return str(shipped) if shipped.is_dir() else name


def run_workflow(
    settings: Settings,
    extra: Sequence[str],
    lock: int,
    watch: Callable[[str], None],
    snakefile: str = "Snakefile",
) -> None:
    """Call ``watch`` several times a second, with a job's latest word on its progress."""
    out, started = Path(settings.out), time.time()
    with whole_file(out / "work" / "config.json") as scratch:
        scratch.write_text(json.dumps(vars(settings) | {"out": "."}, indent=1))
    errors: list[str] = []
    tail: deque[str] = deque(maxlen=200)
    log_path = out / "logs" / "snakemake.log"
    with (
        log_path.open("wb", buffering=0) as log,
        _snakemake(settings, extra, lock, snakefile) as process,
    ):
        for lines in _output(process):
            with suppress(OSError):
                log.write(lines)
            text = lines.decode(errors="replace")
            if settings.verbose:
                sys.stderr.write(text)
            tail += text.splitlines()
            errors = errors or marked(text, ERROR)
            watch("".join(marked(text, PROGRESS)[-1:]))
            if errors and not (settings.profile or extra):
                break  # The other jobs may be searches that take hours.
        else:
            if process.wait() == 0:
                return
    raise failure(out, errors, "\n".join(tail), started)


def _arguments(settings: Settings, extra: Sequence[str], snakefile: str) -> list[str]:
    arguments = ["--snakefile", str(BUNDLE / "workflow" / snakefile)]
    arguments += ["--configfile", "work/config.json", "--rerun-triggers", "mtime"]
    if settings.profile:
        arguments += ["--profile", settings.profile, "--local-cores", str(settings.cores)]
    else:
        arguments += ["--cores", str(settings.cores)]
    return [*arguments, "--scheduler", "greedy", "--nolock", "--rerun-incomplete", *extra]


@contextmanager
def _snakemake(
    settings: Settings, extra: Sequence[str], lock: int, snakefile: str
) -> Iterator["subprocess.Popen[bytes]"]:
    theirs, ours = os.pipe()
    grace = _CANCEL_SECONDS if settings.profile or extra else 0
    command = [sys.executable, "-P", str(Path(__file__).with_name("engine.py")), str(theirs)]
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1", "PWD": settings.out}
    environment.pop("SNAKEMAKE_PROFILE", None)
    # Snakemake stops if it cannot write to its cache, and a home may be full or read-only.
    environment["XDG_CACHE_HOME"] = str(Path(settings.out, "work", "cache"))
    environment["NUMBA_CACHE_DIR"] = usual_home()
    process = subprocess.Popen(
        [*command, str(grace), *_arguments(settings, extra, snakefile)],
        cwd=settings.out,
        env=environment,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        pass_fds=(theirs, lock),
        start_new_session=True,
    )
    os.close(theirs)
    try:
        yield process
    finally:
        os.close(ours)
        try:
            with suppress(subprocess.TimeoutExpired):
                process.communicate(timeout=grace)
        finally:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()


def _output(process: "subprocess.Popen[bytes]") -> Iterator[bytes]:
    """Yield whole lines as they come, and nothing when a tenth of a second passes without any."""
    assert process.stdout is not None
    rest = b""
    while True:
        if not select.select([process.stdout], [], [], 0.1)[0]:
            if process.poll() is not None:
                break
            yield b""
        elif data := os.read(process.stdout.fileno(), 1 << 16):
            lines, end, rest = (rest + data).rpartition(b"\n")
            yield lines + end
        else:
            break
    yield rest
