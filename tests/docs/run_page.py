"""Runs a page's commands in one shell, in the current folder, and stops at the first failure.

Usage: run_page.py PAGE SERVER_URL

The commands are the `sh` blocks of a Markdown page, or the examples of the man page. Every address in them is
replaced by the test server's. A workbench is given a terminal and told to quit, and a spot check is stopped
at once. Lines that call make are left out, since the test that runs this was itself started by one.
"""

import os
import re
import subprocess
import sys
from pathlib import Path

BLOCK = re.compile(r"^```sh\n(.*?)^```$", re.DOTALL | re.MULTILINE)
MAN_EXAMPLE = re.compile(r"^\.EX\n(.*?)^\.EE$", re.DOTALL | re.MULTILINE)
ADDRESS = re.compile(r"https?://\S+")
MAKE = re.compile(r"^(sudo )?make\b.*$", re.MULTILINE)

PRELUDE = r"""
set -eux
echo quit >"$HOME/quit.txt"
fdj() {
    case $1 in
    spot-check) echo q | "$FDJ" "$@" || [ $? = 3 ] ;;
    try | join | export | report | verify | doctor | -*) "$FDJ" "$@" ;;
    *) TERM=xterm python3 -c 'import os, pty, sys; sys.exit(os.waitstatus_to_exitcode(pty.spawn(sys.argv[1:])))' \
        "$FDJ" "$@" --script "$HOME/quit.txt" >/dev/null ;;
    esac
}
sqlite3() {
    python3 -c 'import sqlite3, sys; assert sqlite3.connect(sys.argv[2]).execute(sys.argv[3]).fetchall()' "$@"
}
"""


def commands_of(page: Path) -> str:
    text = page.read_text(encoding="utf-8")
    if page.suffix == ".md":
        return "".join(BLOCK.findall(text))
    return "".join(MAN_EXAMPLE.findall(text)).replace("\\-", "-").replace("\\e", "\\")


def main() -> int:
    page, server = sys.argv[1:]
    commands = commands_of(Path(page))
    script = PRELUDE + MAKE.sub("", ADDRESS.sub(server, commands))
    environment = {**os.environ, "OPENAI_BASE_URL": server}
    return subprocess.run(["sh", "-c", script], env=environment, check=False).returncode


if __name__ == "__main__":
    sys.exit(main())
