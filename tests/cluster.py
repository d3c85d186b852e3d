"""A SLURM cluster of two nodes on this machine, with daemons, a key and ports of its own."""

import getpass
import os
import shutil
import socket
import subprocess
import tempfile
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

NODES = ("one", "two")
PATH = os.pathsep.join([os.environ["PATH"], "/usr/sbin"])
MISSING = [name for name in ("munged", "slurmctld", "slurmd", "sbatch") if not shutil.which(name, path=PATH)]

_CONFIG = """\
ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={ports[0]}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser={user}
SlurmdUser={user}
AuthInfo=socket={folder}/munge.socket
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/%n
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/%n.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0
KillWait=5
MinJobAge=3600
NodeName={nodes[0]} NodeHostname={host} NodeAddr=127.0.0.1 Port={ports[1]} CPUs={cores} RealMemory=4000
NodeName={nodes[1]} NodeHostname={host} NodeAddr=127.0.0.1 Port={ports[2]} CPUs={cores} RealMemory=4000
PartitionName=all Nodes=ALL Default=YES MaxTime=1-0 State=UP LLN=YES
"""


def wait_for(condition, what, seconds=600):
    """The first true value of `condition()`. The time only keeps a broken test from hanging."""
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, f"waited in vain for {what}"
        time.sleep(0.2)
    return found


def _free_ports(count):
    with ExitStack() as stack:
        return [stack.enter_context(socket.create_server(("127.0.0.1", 0))).getsockname()[1] for _ in range(count)]


class Cluster:
    def __init__(self, folder):
        config, srun = folder / "slurm.conf", folder / "bin" / "srun"
        self.environment = {"SLURM_CONF": str(config), "PATH": os.pathsep.join([str(srun.parent), PATH])}
        # Within a job Snakemake drops that variable, and srun would then look for the site's own cluster.
        srun.parent.mkdir()
        srun.write_text(f'#!/bin/sh\nSLURM_CONF={config} exec {shutil.which("srun", path=PATH)} "$@"\n')
        srun.chmod(0o755)

    def ask(self, *words):
        return subprocess.run(words, env=os.environ | self.environment, text=True, capture_output=True).stdout

    def jobs(self, states="all"):
        """The number, the node and Snakemake's comment, which names the rule, of each job in these states."""
        lines = self.ask("squeue", "--noheader", f"--states={states}", "--format=%i|%N|%k").splitlines()
        return [line.split("|") for line in lines]


@contextmanager
def two_nodes(cores=1):
    """Each node has so many `cores`. The folder is not pytest's, since the path of a socket must be short."""
    with tempfile.TemporaryDirectory() as name, ExitStack() as daemons:
        folder, cluster = Path(name), Cluster(Path(name))

        def start(*words):
            log = daemons.enter_context((folder / f"{words[0]}_{Path(words[-1]).name}.log").open("w"))
            process = subprocess.Popen(words, env=os.environ | cluster.environment, stdout=log, stderr=log)
            daemons.enter_context(process)
            daemons.callback(process.terminate)

        host, user = socket.gethostname().split(".")[0], getpass.getuser()
        config = _CONFIG.format(host=host, user=user, folder=folder, ports=_free_ports(3), nodes=NODES, cores=cores)
        (folder / "slurm.conf").write_text(config)
        (folder / "cgroup.conf").write_text("CgroupPlugin=cgroup/v1\n")  # which is not used, and needs no systemd
        (folder / "munge.key").touch(0o600)
        (folder / "munge.key").write_bytes(os.urandom(128))
        files = [f"--{kind}-file={folder}/munge.{kind}" for kind in ("key", "pid", "seed")]
        start("munged", "--foreground", "--force", *files, f"--socket={folder}/munge.socket")
        wait_for((folder / "munge.socket").exists, "munged", 60)
        start("slurmctld", "-D")
        for node in NODES:
            (folder / node).mkdir()
            start("slurmd", "-D", "-N", node)
        try:
            wait_for(lambda: cluster.ask("sinfo", "--noheader", "--format=%D %T") == "2 idle\n", "both nodes", 60)
        except AssertionError as error:
            raise AssertionError("\n".join(log.read_text() for log in folder.glob("*.log"))) from error
        try:
            yield cluster
        finally:
            cluster.ask("scancel", f"--user={user}")
            wait_for(lambda: not cluster.jobs("running,completing"), "the jobs to end", 60)
