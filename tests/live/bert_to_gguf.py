"""Fetches a BERT sentence embedder from huggingface.co and writes it in the form that llama.cpp loads.

Usage: bert_to_gguf.py MODEL OUTPUT.gguf

llama.cpp's own converter would need PyTorch, which is ten times the size of all else in the live tests.
"""

import json
import sys
from pathlib import Path
from typing import Any

import gguf
from huggingface_hub import hf_hub_download
from safetensors.numpy import load_file

UNUSED_TENSORS = ("pooler.", "embeddings.position_ids")


def add_shape(writer: gguf.GGUFWriter, config: dict[str, Any]) -> None:
    writer.add_block_count(config["num_hidden_layers"])
    writer.add_context_length(config["max_position_embeddings"])
    writer.add_embedding_length(config["hidden_size"])
    writer.add_feed_forward_length(config["intermediate_size"])
    writer.add_head_count(config["num_attention_heads"])
    writer.add_layer_norm_eps(config["layer_norm_eps"])
    writer.add_token_type_count(config["type_vocab_size"])
    writer.add_causal_attention(False)
    writer.add_pooling_type(gguf.PoolingType.MEAN)


def respell(piece: str) -> str:
    """WordPiece marks the pieces that continue a word, and llama.cpp those that begin one."""
    if piece.startswith("[") and piece.endswith("]"):
        return piece
    return piece[2:] if piece.startswith("##") else "\N{LOWER ONE EIGHTH BLOCK}" + piece


def main() -> None:
    model, output = sys.argv[1:]
    config = json.loads(Path(hf_hub_download(model, "config.json")).read_text(encoding="utf-8"))
    pieces = Path(hf_hub_download(model, "vocab.txt")).read_text(encoding="utf-8").splitlines()
    writer = gguf.GGUFWriter(output, "bert")
    add_shape(writer, config)
    writer.add_tokenizer_model("bert")
    writer.add_token_list([respell(piece) for piece in pieces])
    names = gguf.get_tensor_name_map(gguf.MODEL_ARCH.BERT, config["num_hidden_layers"])
    for name, tensor in load_file(hf_hub_download(model, "model.safetensors")).items():
        if not name.startswith(UNUSED_TENSORS):
            stem, _, kind = name.rpartition(".")
            writer.add_tensor(f"{names[stem]}.{kind}", tensor)
    writer.write_header_to_file()
    writer.write_kv_data_to_file()
    writer.write_tensors_to_file()
    writer.close()


if __name__ == "__main__":
    main()
