"""Fetches a BERT embedder or a SmolLM chat model from its publisher, and writes it as llama.cpp loads it.

Usage: to_gguf.py PUBLISHER/MODEL OUTPUT.gguf

llama.cpp's own converter would need PyTorch, which is ten times the size of all else in the live tests.
"""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TypeAlias

import gguf
import numpy
from huggingface_hub import hf_hub_download
from huggingface_hub.errors import EntryNotFoundError
from numpy.typing import NDArray
from safetensors import deserialize

Config = dict[str, Any]
Tensor: TypeAlias = NDArray[numpy.float32]

UNUSED_TENSORS = ("pooler.", "embeddings.position_ids")
# llama.cpp's names for the patterns that split text into words, in SmolLM2 and in SmolLM3.
WORD_SPLITTERS = {"llama": "smollm", "smollm3": "smaug-bpe"}


def fetch(model: str, file: str) -> bytes:
    return Path(hf_hub_download(model, file)).read_bytes()


def weight_files(model: str) -> list[str]:
    """A larger model's weights come in several files, which an index lists."""
    try:
        return sorted(set(json.loads(fetch(model, "model.safetensors.index.json"))["weight_map"].values()))
    except EntryNotFoundError:
        return ["model.safetensors"]


def tensors(model: str, architecture: gguf.MODEL_ARCH, config: Config) -> Iterator[tuple[str, Tensor]]:
    """Yields each under llama.cpp's name for it. NumPy has no bfloat16, so gguf decodes them."""
    names = gguf.get_tensor_name_map(architecture, config["num_hidden_layers"])
    stored_tensors = (
        pair for file in weight_files(model) for pair in sorted(deserialize(fetch(model, file)))
    )
    for name, stored in stored_tensors:
        if not name.startswith(UNUSED_TENSORS):
            stem, _, kind = name.rpartition(".")
            data = numpy.frombuffer(stored["data"], numpy.uint8)
            values = gguf.dequantize(data, gguf.GGMLQuantizationType[stored["dtype"]])
            yield f"{names[stem]}.{kind}", values.reshape(stored["shape"])


def add_shape(writer: gguf.GGUFWriter, config: Config) -> None:
    writer.add_block_count(config["num_hidden_layers"])
    writer.add_context_length(config["max_position_embeddings"])
    writer.add_embedding_length(config["hidden_size"])
    writer.add_feed_forward_length(config["intermediate_size"])
    writer.add_head_count(config["num_attention_heads"])


def respell(piece: str) -> str:
    """WordPiece marks the pieces that continue a word, and llama.cpp those that begin one."""
    if piece.startswith("[") and piece.endswith("]"):
        return piece
    return piece[2:] if piece.startswith("##") else "\N{LOWER ONE EIGHTH BLOCK}" + piece


def add_bert(writer: gguf.GGUFWriter, model: str, config: Config) -> None:
    writer.add_layer_norm_eps(config["layer_norm_eps"])
    writer.add_token_type_count(config["type_vocab_size"])
    writer.add_causal_attention(False)
    writer.add_pooling_type(gguf.PoolingType.MEAN)
    writer.add_tokenizer_model("bert")
    writer.add_token_list([respell(piece) for piece in fetch(model, "vocab.txt").decode().splitlines()])
    for name, tensor in tensors(model, gguf.MODEL_ARCH.BERT, config):
        writer.add_tensor(name, tensor)


def add_smollm_tokenizer(writer: gguf.GGUFWriter, model: str, config: Config) -> None:
    tokenizer = json.loads(fetch(model, "tokenizer.json"))
    added = tokenizer["added_tokens"]
    ids = tokenizer["model"]["vocab"] | {token["content"]: token["id"] for token in added}
    pieces = sorted(ids, key=ids.get)
    kinds = {
        token["content"]: gguf.TokenType.CONTROL if token["special"] else gguf.TokenType.USER_DEFINED
        for token in added
    }
    merges = [merge if isinstance(merge, str) else " ".join(merge) for merge in tokenizer["model"]["merges"]]
    template = json.loads(fetch(model, "tokenizer_config.json")).get("chat_template")
    writer.add_tokenizer_model("gpt2")
    writer.add_tokenizer_pre(WORD_SPLITTERS[config["model_type"]])
    writer.add_token_list(pieces)
    writer.add_token_types([kinds.get(piece, gguf.TokenType.NORMAL) for piece in pieces])
    writer.add_token_merges(merges)
    writer.add_bos_token_id(config["bos_token_id"])
    writer.add_eos_token_id(config["eos_token_id"])
    writer.add_chat_template(template or fetch(model, "chat_template.jinja").decode())


def interleave(tensor: Tensor, heads: int) -> Tensor:
    """The published weights rotate a head's first half with its second, and llama.cpp adjacent rows."""
    halves = tensor.reshape(heads, 2, -1, tensor.shape[1])
    return halves.swapaxes(1, 2).reshape(tensor.shape)


def add_smollm(writer: gguf.GGUFWriter, model: str, config: Config) -> None:
    writer.add_head_count_kv(config["num_key_value_heads"])
    writer.add_layer_norm_rms_eps(config["rms_norm_eps"])
    writer.add_rope_freq_base(config["rope_theta"])
    add_smollm_tokenizer(writer, model, config)
    eight_bits = gguf.GGMLQuantizationType.Q8_0
    for name, tensor in tensors(model, gguf.MODEL_ARCH.LLAMA, config):
        if ".attn_q." in name:
            tensor = interleave(tensor, config["num_attention_heads"])
        elif ".attn_k." in name:
            tensor = interleave(tensor, config["num_key_value_heads"])
        if tensor.ndim == 1:
            writer.add_tensor(name, tensor)
        else:
            writer.add_tensor(name, gguf.quantize(tensor, eight_bits), raw_dtype=eight_bits)


def main() -> None:
    model, output = sys.argv[1:]
    config = json.loads(fetch(model, "config.json"))
    add_rest = {"bert": add_bert, "llama": add_smollm, "smollm3": add_smollm}[config["model_type"]]
    writer = gguf.GGUFWriter(output, config["model_type"])
    add_shape(writer, config)
    add_rest(writer, model, config)
    writer.write_header_to_file()
    writer.write_kv_data_to_file()
    writer.write_tensors_to_file()
    writer.close()


if __name__ == "__main__":
    main()
