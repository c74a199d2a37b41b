"""Runs a program in a scratch home whose fdj config names two llama.cpp servers on loopback.

Usage: with_servers.py LLAMA-SERVER CHAT.gguf EMBEDDER.gguf PROGRAM [ARGUMENT...]

One serves a small chat model and the other the embedder. Their logs go beside PROGRAM.
"""

import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

KEY = "live-Key4Loopback9Only"
START_SECONDS = 120

# Its threads spin while they wait for each other, so on a busy machine one is much the fastest.
COMMON = f"--host 127.0.0.1 --port 0 --api-key {KEY} --offline --no-warmup --threads 1 --parallel 1"
# Without a penalty, so small a model repeats itself until its context is full. Plain attention on
# 32-bit values writes twice as fast in a build without AVX.
CHAT = "--ctx-size 2048 --repeat-penalty 1.2 --seed 1 --flash-attn off --cache-type-k f32 --cache-type-v f32"
EMBEDDING = "--ctx-size 512 --batch-size 512 --ubatch-size 512 --embedding"


def await_origin(server: subprocess.Popen[bytes], log: Path) -> str:
    """The server names the port that it chose once its model is loaded."""
    deadline = time.monotonic() + START_SECONDS
    while server.poll() is None and time.monotonic() < deadline:
        if found := re.search(r"listening on (http://127\.0\.0\.1:\d+)\s", log.read_text(errors="replace")):
            return found[1]
        time.sleep(0.1)
    sys.exit(f"a server did not start; see {log}")


@contextmanager
def serving(program: str, model: str, options: str, log: Path) -> Iterator[str]:
    """Yields the server's origin."""
    command = [program, "--model", model, *COMMON.split(), *options.split()]
    with log.open("w") as output, subprocess.Popen(command, stdout=output, stderr=output) as server:
        try:
            yield await_origin(server, log)
        finally:
            server.kill()


def main() -> int:
    server, chat_model, embedder, *command = sys.argv[1:]
    logs = Path(command[0]).parent
    with (
        serving(server, chat_model, CHAT, logs / "chat-server.log") as chat,
        serving(server, embedder, EMBEDDING, logs / "embedding-server.log") as embeddings,
        tempfile.TemporaryDirectory() as home,
    ):
        config = Path(home, ".config", "fdj", "models.conf")
        config.parent.mkdir(parents=True)
        # The chat server takes one request at a time.
        config.write_text(
            f"base-url = {chat}/v1\nmodel = smollm2\nconcurrency = 2\n"
            f"embedding-base-url = {embeddings}/v1\nembedding-model = {Path(embedder).stem}\n"
            "embedding-key-variable = FDJ_API_KEY\n"
        )
        inherited = {name: os.environ[name] for name in ("PATH", "FDJ")}
        own = {"HOME": home, "TMPDIR": home, "LC_ALL": "C.UTF-8", "FDJ_API_KEY": KEY, "CHAT_ORIGIN": chat}
        return subprocess.run(command, env=inherited | own, check=False).returncode


if __name__ == "__main__":
    sys.exit(main())
