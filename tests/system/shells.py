"""Interactive shells on a terminal, to press their completion keys."""
import os
import re
import select

from harness import PATIENCE

TAB, INSERT_ALL = "\t", "\x14"
PROMPT = b"ready% "
# ddsweep is a function here, which shows the words that the program would get.
COMMON = "PS1='ready% '\nddsweep() { printf '\\36%s\\37' \"$@\"; printf '\\35'; }\n"
BASH = COMMON + """
source /usr/share/bash-completion/bash_completion
bind '"\\C-t": insert-completions'
"""
ZSH = COMMON.replace("ready%", "ready%%") + """
fpath=($XDG_DATA_DIRS/zsh/*(/) $fpath)
autoload compinit && compinit -u -D
insert-all() { _main_complete; compstate[insert]=all; compstate[list]= }
zle -C insert-all complete-word insert-all
bindkey -e '^T' insert-all
"""


class Shell:
    """It finds the completion by itself, in the `share` folder of an installation."""

    def __init__(self, lab, name, share):
        lab.write(f".{name}rc", {"bash": BASH, "zsh": ZSH}[name])
        self.terminal, far = os.openpty()
        lab.spawn(["env", "-i", "PATH=/usr/bin:/bin", "TERM=dumb", f"HOME={lab.folder}", f"XDG_DATA_DIRS={share}",
                   "sh", "-c", f"exec {name} -i <>{os.ttyname(far)} >&0 2>&0"])
        self.far = far
        self.read_until(re.escape(PROMPT))

    def read_until(self, pattern):
        shown = b""
        while not re.search(pattern, shown, re.S):
            assert select.select([self.terminal], [], [], PATIENCE)[0], shown
            shown += os.read(self.terminal, 65536)
        return shown.decode(errors="replace")

    def words(self, keys):
        """Types `ddsweep KEYS` and Enter."""
        os.write(self.terminal, f"ddsweep {keys}\r".encode())
        return re.findall("\x1e(.*?)\x1f", self.read_until(b"\x1d.*" + re.escape(PROMPT)))

    def offers(self, line):
        """All that can complete the last word, which is empty if the line ends in a space."""
        return {word.rstrip("=") for word in self.words(line + INSERT_ALL)[line.count(" "):]}

    def close(self):
        os.close(self.far)
        os.close(self.terminal)
