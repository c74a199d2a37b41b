"""A scripted stand-in for a model server, on loopback. It is no model: it says what its script says.

Usage: model_server.py SCRIPT.json LOG.jsonl

It prints its port, then serves OpenAI's, Anthropic's and Ollama's protocols until its standard input closes or
its lifetime ends. Each line on standard input makes it read the script again, empty the log and print the
port once more. tests/support/model_server.h describes the script and the log.
"""

import asyncio
import base64
import json
import os
import re
import struct
import sys
import time
import zlib
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TextIO

Json = dict[str, Any]

LIFETIME_SECONDS = 600
DIMENSIONS = 64
USUAL_HEADERS = {"host", "user-agent", "accept", "accept-encoding", "content-type", "content-length"}
USUAL_HEADERS |= {"authorization", "x-api-key", "api-key", "anthropic-version"}
RECORD = re.compile(r"<(left|right)>\n(.*?)</\1>", re.DOTALL)


def plain(content: str | list[Json]) -> str:
    return content if isinstance(content, str) else "".join(block["text"] for block in content)


@dataclass
class Request:
    path: str
    headers: dict[str, str]
    raw: str
    body: Json

    @property
    def key(self) -> str:
        bearer = self.headers.get("authorization", "").removeprefix("Bearer ")
        return bearer or self.headers.get("x-api-key") or self.headers.get("api-key", "")

    @property
    def endpoint(self) -> str:
        return self.path.partition("?")[0].rpartition("/")[2]

    @property
    def prompt(self) -> str:
        messages = [plain(message["content"]) for message in self.body.get("messages", [])]
        return "\n".join([plain(self.body.get("system", "")), *messages, *self.body.get("input", [])])

    @property
    def is_inquiry(self) -> bool:
        """Whether it asks about the server, and not a model."""
        return not self.raw or self.endpoint == "show"


@dataclass
class Response:
    body: str
    status: int = 200
    headers: dict[str, str] = field(default_factory=dict)

    def encode(self) -> bytes:
        body = self.body.encode()
        headers = {"Content-Type": "application/json", "Content-Length": len(body), **self.headers}
        lines = "".join(f"{name}: {value}\r\n" for name, value in headers.items())
        return f"HTTP/1.1 {self.status} Scripted\r\n{lines}\r\n".encode() + body


def error(status: int, message: str, code: str | None = None) -> Response:
    return Response(json.dumps({"error": {"message": message, "code": code}}), status)


def tokens(text: str) -> int:
    return len(text) // 4 + 1


def as_list(value: str | list[str]) -> list[str]:
    return [value] if isinstance(value, str) else value


def vector(text: str, synonyms: dict[str, str]) -> list[float]:
    """Counts hashed words, so that texts which share words lie close."""
    words = (synonyms.get(word, word) for word in re.findall(r"\w+", text.lower()))
    counts = Counter(zlib.crc32(word.encode()) % DIMENSIONS for word in words)
    return [float(counts[place]) for place in range(DIMENSIONS)]


def embeddings(request: Request, rule: Json) -> Json:
    data = []
    for index, text in enumerate(request.body["input"]):
        values = vector(text, rule.get("synonyms", {}))
        packed = base64.b64encode(struct.pack(f"<{DIMENSIONS}f", *values)).decode()
        wanted = request.body.get("encoding_format") == "base64" and rule.get("fault") != "floats"
        data.append({"index": index, "embedding": packed if wanted else values})
    if rule.get("fault") == "shuffle":
        data = data[1::2] + data[::2][::-1]
    if request.endpoint == "embed":
        vectors = [item["embedding"] for item in data]
        return {"embeddings": vectors, "prompt_eval_count": tokens(request.prompt)}
    return {"data": data, "usage": {"prompt_tokens": tokens(request.prompt)}}


def chat(request: Request, rule: Json, text: str | None) -> Json:
    used_in, used_out = rule.get("usage", [tokens(request.prompt), tokens(text or "")])
    finish = rule.get("finish", "stop")
    if request.endpoint == "messages":
        stops = {"stop": "end_turn", "length": "max_tokens", "content_filter": "refusal"}
        return {
            "content": [] if text is None else [{"type": "text", "text": text}],
            "stop_reason": stops[finish],
            "usage": {"input_tokens": used_in, "output_tokens": used_out},
        }
    if request.endpoint == "chat":
        return {
            "message": {"role": "assistant", "content": text},
            "done": True,
            "done_reason": finish,
            "prompt_eval_count": used_in,
            "eval_count": used_out,
        }
    return {
        "choices": [{"message": {"role": "assistant", "content": text}, "finish_reason": finish}],
        "usage": {"prompt_tokens": used_in, "completion_tokens": used_out},
    }


class Script:
    def __init__(self, settings: Json) -> None:
        self.settings = settings
        self.seen: Counter[int] = Counter()
        self.used: Counter[int] = Counter()

    def rule_for(self, request: Request) -> Json:
        text = f"{request.path}\n{request.prompt}\n{request.raw}"
        for number, rule in enumerate(self.settings.get("rules", [])):
            fits = (
                all(part in text for part in as_list(rule.get("contains", [])))
                and not any(part in text for part in as_list(rule.get("lacks", [])))
                and len(request.prompt) > rule.get("longer_than", -1)
                and re.search(rule.get("pattern", ""), request.prompt, re.DOTALL)
            )
            if fits and self.is_due(number, rule):
                return dict(rule)
        return {}

    def is_due(self, number: int, rule: Json) -> bool:
        self.seen[number] += 1
        turn = self.seen[number] - rule.get("after", 0)
        if turn <= 0 or turn % rule.get("every", 1) or self.used[number] == rule.get("times"):
            return False
        self.used[number] += 1
        return True

    def judge(self, prompt: str) -> str:
        records = dict(RECORD.findall(prompt))
        if len(records) < 2:
            return str(self.settings.get("otherwise", "{}"))
        left, right = records["left"], records["right"]
        same = self.settings.get("same")
        shared = same and set(re.findall(same, left)) & set(re.findall(same, right))
        listed = any(a in left and b in right for a, b in self.settings.get("matches", []))
        return "yes" if shared or listed else "no"

    def words(self, request: Request, rule: Json) -> str | None:
        if rule.get("fault") == "null":
            return None
        if "reply" not in rule:
            return self.judge(request.prompt)
        text: str = rule["reply"] if isinstance(rule["reply"], str) else json.dumps(rule["reply"])
        found = re.search(rule.get("pattern", ""), request.prompt, re.DOTALL)
        for number, group in enumerate(found.groups("") if found else [], 1):
            text = text.replace(f"${number}", group)
        return text

    def refusal(self, request: Request) -> Response | None:
        if request.key != self.settings.get("key", request.key):
            return error(401, f"Incorrect API key provided: {request.key}", "invalid_api_key")
        model = request.body.get("model")
        if model not in self.settings.get("models", [model]):
            return error(404, f"The model {model} does not exist", "model_not_found")
        if request.endpoint not in ("completions", "messages", "embeddings", "chat", "embed"):
            return error(404, "no such path")
        if request.endpoint == "messages" and not (
            "max_tokens" in request.body and "anthropic-version" in request.headers
        ):
            return error(400, "a required field or header is missing")
        return None

    def describe_server(self, request: Request) -> Response:
        about = self.settings.get("about", {}).get(request.path)
        return Response(json.dumps(about)) if about else error(404, "no such path")

    def respond(self, request: Request, rule: Json) -> Response:
        if refusal := self.refusal(request):
            return refusal
        if "body" in rule:
            body = rule["body"] if isinstance(rule["body"], str) else json.dumps(rule["body"])
            return Response(body, rule.get("status", 200))
        if "status" in rule:
            return error(rule["status"], rule.get("message", "scripted fault"), rule.get("code"))
        if request.endpoint in ("embeddings", "embed"):
            reply = embeddings(request, rule)
        else:
            reply = chat(request, rule, self.words(request, rule))
        if rule.get("fault") == "no-usage":
            for name in ("usage", "prompt_eval_count", "eval_count"):
                reply.pop(name, None)
        text = json.dumps(reply)
        if rule.get("fault") == "huge":
            return Response(text + " " * (40 << 20))
        return Response(text[: len(text) // 2] if rule.get("fault") == "broken" else text)


async def read_request(reader: asyncio.StreamReader) -> Request:
    first, *lines = (await reader.readuntil(b"\r\n\r\n")).decode().strip().split("\r\n")
    headers = {name.lower(): value.strip() for name, _, value in (line.partition(":") for line in lines)}
    raw = (await reader.readexactly(int(headers.get("content-length", 0)))).decode()
    return Request(first.split()[1], headers, raw, json.loads(raw or "{}"))


class Server:
    def __init__(self, script_path: Path, log: TextIO) -> None:
        self.script_path = script_path
        self.script = Script({})
        self.log = log
        self.in_flight = 0
        self.connections = 0

    def record(self, request: Request, connection: int) -> None:
        entry = {
            "time": time.monotonic(),
            "path": request.path,
            "keyed": bool(request.key),
            "headers": {name: value for name, value in request.headers.items() if name not in USUAL_HEADERS},
            "in_flight": self.in_flight,
            "connection": connection,
            "body": request.body,
        }
        print(json.dumps(entry, ensure_ascii=False), file=self.log, flush=True)

    async def answer(
        self, request: Request, reader: asyncio.StreamReader, writer: asyncio.StreamWriter
    ) -> bool:
        """Returns whether the connection stays open."""
        arrived = time.monotonic()
        script = self.script
        rule = script.rule_for(request)
        if rule.get("fault") == "hang":
            await reader.read()
        if rule.get("fault") in ("hang", "drop"):
            return False
        response = script.respond(request, rule)
        response.headers = rule.get("headers", {})
        data = response.encode()
        delay = {"delay": 0, **script.settings, **rule}["delay"]
        await asyncio.sleep(arrived + delay - time.monotonic())
        writer.write(data[:-5] if rule.get("fault") == "cut" else data)
        return rule.get("fault") != "cut"

    async def converse(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self.connections += 1
        connection = self.connections
        try:
            staying = True
            while staying:
                request = await read_request(reader)
                if request.is_inquiry:
                    writer.write(self.script.describe_server(request).encode())
                    continue
                self.in_flight += 1
                self.record(request, connection)
                try:
                    staying = await self.answer(request, reader, writer)
                finally:
                    self.in_flight -= 1
        except (asyncio.IncompleteReadError, ConnectionError):
            pass
        finally:
            writer.close()

    async def start_afresh(self) -> None:
        # Requests that an earlier client left in the sockets take a few turns of the loop to come through.
        for _ in range(8):
            await asyncio.sleep(0.001)
        self.script = Script(json.loads(self.script_path.read_text(encoding="utf-8")))
        self.log.truncate(0)

    async def serve(self) -> None:
        asyncio.get_running_loop().call_later(LIFETIME_SECONDS, os._exit, 0)
        listener = await asyncio.start_server(self.converse, "127.0.0.1", 0, backlog=1024)
        while True:
            await self.start_afresh()
            print(listener.sockets[0].getsockname()[1], flush=True)
            if not await asyncio.to_thread(sys.stdin.readline):
                os._exit(0)


def main() -> None:
    with Path(sys.argv[2]).open("a", encoding="utf-8") as log:
        asyncio.run(Server(Path(sys.argv[1]), log).serve())


if __name__ == "__main__":
    main()
