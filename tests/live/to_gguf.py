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
from numpy.typing import NDArray
from safetensors import deserialize

Config = dict[str, Any]
Tensor: TypeAlias = NDArray[numpy.float32]

UNUSED_TENSORS = ("pooler.", "embeddings.position_ids")


def fetch(model: str, file: str) -> bytes:
    return Path(hf_hub_download(model, file)).read_bytes()


def tensors(model: str, architecture: gguf.MODEL_ARCH, config: Config) -> Iterator[tuple[str, Tensor]]:
    """Yields each under llama.cpp's name for it. NumPy has no bfloat16, so gguf decodes them."""
    names = gguf.get_tensor_name_map(architecture, config["num_hidden_layers"])
    for name, stored in sorted(deserialize(fetch(model, "model.safetensors"))):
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
    ids = tokenizer["model"]["vocab"]
    pieces = sorted(ids, key=ids.get)
    kinds = {token["content"]: gguf.TokenType.CONTROL for token in tokenizer["added_tokens"]}
    writer.add_tokenizer_model("gpt2")
    writer.add_tokenizer_pre("smollm")
    writer.add_token_list(pieces)
    writer.add_token_types([kinds.get(piece, gguf.TokenType.NORMAL) for piece in pieces])
    writer.add_token_merges(tokenizer["model"]["merges"])
    writer.add_bos_token_id(config["bos_token_id"])
    writer.add_eos_token_id(config["eos_token_id"])
    writer.add_chat_template(json.loads(fetch(model, "tokenizer_config.json"))["chat_template"])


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
    add_rest = {"bert": add_bert, "llama": add_smollm}[config["model_type"]]
    writer = gguf.GGUFWriter(output, config["model_type"])
    add_shape(writer, config)
    add_rest(writer, model, config)
    writer.write_header_to_file()
    writer.write_kv_data_to_file()
    writer.write_tensors_to_file()
    writer.close()


if __name__ == "__main__":
    main()
