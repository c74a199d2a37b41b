"""Runs a program in a scratch home whose fdj config names two llama.cpp servers on loopback.

Usage: with_servers.py LLAMA-SERVER OLLAMA CHAT.gguf EMBEDDER.gguf PROGRAM [ARGUMENT...]

One serves a small chat model and the other the embedder. Two more servers of the same models are named in the
environment: a llama.cpp whose four slots share a small cache, and Ollama. Their logs go beside PROGRAM.
"""

import os
import re
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path

KEY = "live-Key4Loopback9Only"
START_SECONDS = 120
LISTENING = r"[Ll]istening on (?:http://)?(127\.0\.0\.1:\d+)\s"

# Its threads spin while they wait for each other, so on a busy machine one is much the fastest.
COMMON = f"--host 127.0.0.1 --port 0 --api-key {KEY} --offline --no-warmup --threads 1"
# Without a penalty, so small a model repeats itself until its context is full. Plain attention on
# 32-bit values writes twice as fast in a build without AVX.
CHAT = "--repeat-penalty 1.2 --seed 1 --flash-attn off --cache-type-k f32 --cache-type-v f32"
ALONE = f"{CHAT} --parallel 1 --ctx-size 2048"
CROWDED = f"{CHAT} --parallel 4 --ctx-size 768 --kv-unified"
EMBEDDING = "--parallel 1 --ctx-size 512 --batch-size 512 --ubatch-size 512 --embedding"


def await_origin(server: subprocess.Popen[bytes], log: Path) -> str:
    """The server names the port that it chose once its model is loaded."""
    deadline = time.monotonic() + START_SECONDS
    while server.poll() is None and time.monotonic() < deadline:
        if found := re.search(LISTENING, log.read_text(errors="replace")):
            return f"http://{found[1]}"
        time.sleep(0.1)
    sys.exit(f"a server did not start; see {log}")


@contextmanager
def running(command: list[str], log: Path, environment: dict[str, str] | None = None) -> Iterator[str]:
    """Yields the server's origin. Ollama starts a process for each model, so the whole group is ended."""
    with (
        log.open("w") as output,
        subprocess.Popen(command, stdout=output, stderr=output, env=environment, process_group=0) as server,
    ):
        try:
            yield await_origin(server, log)
        finally:
            with suppress(ProcessLookupError):
                os.killpg(server.pid, signal.SIGKILL)


def serving(program: str, model: str, options: str, log: Path) -> AbstractContextManager[str]:
    return running([program, "--model", model, *COMMON.split(), *options.split()], log)


@contextmanager
def ollama_serving(program: str, models: dict[str, str], home: str, log: Path) -> Iterator[str]:
    environment = {"HOME": home, "OLLAMA_NO_CLOUD": "1", "OLLAMA_CONTEXT_LENGTH": "1024"}
    with running([program, "serve"], log, environment | {"OLLAMA_HOST": "127.0.0.1:0"}) as origin:
        for name, file in models.items():
            recipe = Path(home, "Modelfile")
            recipe.write_text(f"FROM {Path(file).resolve()}\nPARAMETER num_thread 1\n")
            command = [program, "create", name, "--file", str(recipe)]
            subprocess.run(
                command, env=environment | {"OLLAMA_HOST": origin}, capture_output=True, check=True
            )
        yield origin


def main() -> int:
    server, ollama, chat_model, embedder, *command = sys.argv[1:]
    logs = Path(command[0]).parent
    models = {"smollm2": chat_model, Path(embedder).stem: embedder}
    with (
        tempfile.TemporaryDirectory() as home,
        serving(server, chat_model, ALONE, logs / "chat-server.log") as chat,
        serving(server, chat_model, CROWDED, logs / "crowded-server.log") as crowded,
        serving(server, embedder, EMBEDDING, logs / "embedding-server.log") as embeddings,
        ollama_serving(ollama, models, home, logs / "ollama.log") as ollama_origin,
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
        own = {"HOME": home, "TMPDIR": home, "LC_ALL": "C.UTF-8", "FDJ_API_KEY": KEY}
        own |= {"CHAT_ORIGIN": chat, "CROWDED_ORIGIN": crowded, "OLLAMA_ORIGIN": ollama_origin}
        return subprocess.run(command, env=inherited | own, check=False).returncode


if __name__ == "__main__":
    sys.exit(main())
