"""Jobs that start warm. Importing the numerical libraries takes longer than many a job's own work.

So a run keeps one process that has imported them, and a job asks that for a fork of itself, to which it hands its
arguments, environment and output. Where there is none, as on a cluster or off Linux, the job runs by itself.
Only the standard library is imported at the top, since every job imports this file.
"""

import atexit
import json
import os
import select
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import warnings
from importlib import import_module
from pathlib import Path

_ADDRESS = "METACHRON_WARM"
# Not numba, which reads its number of threads when it is imported.
_LIBRARIES = ("numpy", "pandas", "pydantic", "scipy.fft", "scipy.interpolate", "matplotlib.figure")


def start() -> None:
    """It ends with this process, however that ends. Its socket is in a folder that only the user can enter."""
    if sys.platform != "linux":
        return
    folder = tempfile.TemporaryDirectory()
    atexit.register(folder.cleanup)
    address = str(Path(folder.name, "jobs"))
    with socket.socket(socket.AF_UNIX) as listener:
        try:
            listener.bind(address)
        except OSError:  # such as a path that is too long for a socket
            return
        listener.listen()
        command = [sys.executable, "-c", f"from {__name__} import _serve; _serve({listener.fileno()})"]
        server = subprocess.Popen(command, stdin=subprocess.PIPE, pass_fds=[listener.fileno()])
    atexit.register(server.communicate)
    os.environ[_ADDRESS] = address


def _serve(descriptor: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # no fork is waited for
    for name in _LIBRARIES:
        import_module(name)
    listener = socket.socket(fileno=descriptor)
    while sys.stdin not in select.select([listener, sys.stdin], [], [])[0]:
        with listener.accept()[0] as connection:
            with warnings.catch_warnings(action="ignore"):  # of the idle threads of BLAS, which it sees to itself
                is_fork = os.fork() == 0
            if is_fork:
                listener.close()
                _run_job(connection)
    os._exit(0)


def _run_job(connection: socket.socket) -> None:
    """In the fork. It ends as soon as the job that asked for it is gone."""
    status = 1
    try:
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        for stream, descriptor in enumerate(socket.recv_fds(connection, 1, 2)[1], 1):
            os.dup2(descriptor, stream)
        sys.argv, folder, environment = json.loads(connection.makefile().readline())
        os.chdir(folder)
        os.environ.update(environment)
        threading.Thread(target=lambda: connection.recv(1) or os._exit(1), daemon=True).start()
        status = import_module("metachron.pipeline.stage").for_workflow()
    except BaseException:
        sys.excepthook(*sys.exc_info())
    finally:
        sys.stdout.flush()
        connection.sendall(bytes([status]))
        os._exit(status)


def _ask() -> int | None:
    """The job's exit status, or None if nothing was there to ask."""
    if _ADDRESS not in os.environ:
        return None
    with socket.socket(socket.AF_UNIX) as connection:
        try:
            connection.connect(os.environ[_ADDRESS])
        except OSError:
            return None
        socket.send_fds(connection, [b"."], [1, 2])
        connection.sendall(json.dumps([sys.argv, str(Path.cwd()), dict(os.environ)]).encode() + b"\n")
        answer = connection.recv(1)
    if not answer:
        print("Error: the job was killed, perhaps for lack of memory.", file=sys.stderr)
    return answer[0] if answer else 1


if __name__ == "__main__":
    asked = _ask()
    sys.exit(import_module("metachron.pipeline.stage").for_workflow() if asked is None else asked)
