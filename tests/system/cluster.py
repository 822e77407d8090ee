"""Hosts that each run a real sshd."""
import os
import shlex

from harness import DDSWEEP

# sshd runs as an ordinary user of a namespace of its own, so that it needs neither root nor an account.
SSHD = """hostname host{number}; mount --bind passwd /etc/passwd; {prepare}
exec unshare --user --map-user=1000 --map-group=1000 /usr/sbin/sshd -D -e -f {folder}/sshd_config"""


class Cluster:
    def __init__(self, lab, count, hosts=None):
        self.lab, self.hosts, folder = lab, hosts or lab.hosts(count), lab.folder
        lab.sh("for key in host user stranger; do ssh-keygen -q -t ed25519 -N '' -f $key; done; mkdir home", cwd=folder)
        sanitizers = " ".join(f"{name}={os.environ[name]}" for name in ("ASAN_OPTIONS", "UBSAN_OPTIONS"))
        lab.write("passwd", f"tester:*:1000:1000::{folder}/home:/bin/sh\n")
        lab.write("sshd_config", f"HostKey {folder}/host\nAuthorizedKeysFile {folder}/user.pub\nStrictModes no\n"
                                 f"Port 2222\nUsePAM no\nPidFile none\nPasswordAuthentication no\n"
                                 f"SetEnv {sanitizers}\n")
        lab.write("known_hosts", "* " + (folder / "host.pub").read_text())
        names = "".join(f"Host {self.name(index)}\nHostName {host.address}\n" for index, host in enumerate(self.hosts))
        lab.write("ssh_config", f"{names}Host *\nPort 2222\nUser tester\nIdentityFile {folder}/user\n"
                                f"IdentitiesOnly yes\nUserKnownHostsFile {folder}/known_hosts\n"
                                "KexAlgorithms curve25519-sha256\n")
        self.ssh = f"ssh -F {folder}/ssh_config"

    @staticmethod
    def name(index):
        return f"node{index + 1}"

    def serve(self, changes=None):
        """`changes` maps a host's index to a shell command that alters it, and a wrapper for its sshd."""
        daemons = []
        for index, host in enumerate(self.hosts):
            prepare, wrapper = (changes or {}).get(index, ("", []))
            script = SSHD.format(number=index + 1, folder=self.lab.folder, prepare=prepare)
            daemons.append(host.spawn([*wrapper, "unshare", "--mount", "--uts", "sh", "-ec", script]))
        for daemon in daemons:
            daemon.await_text("Server listening on 0.0.0.0")
        return self

    def start(self, line, names=None):
        names = names or ",".join(map(self.name, range(len(self.hosts))))
        return self.hosts[0].start(f"{line} --hosts {names} --ssh {shlex.quote(self.ssh)}")

    def run(self, line, code=0, *phrases, names=None):
        return self.start(line, names).ends(code, *phrases)

    def mpirun(self, line):
        """Every rank runs in the test's folder, as on a shared file system."""
        options = ["--allow-run-as-root", "--bind-to", "none", "--mca", "plm_rsh_agent", self.ssh,
                   "--mca", "plm_rsh_no_tree_spawn", "1", "--host", ",".join(host.address for host in self.hosts)]
        name = self.lab.new_name()
        return self.hosts[0].spawn(["mpirun", *options, DDSWEEP, *shlex.split(line), "--json", f"{name}.json"], name)
