"""Shrinks saved models into seeds for the model target, and prints a dictionary of their texts.

    python3 tests/fuzz/write_models.py MODELS SEEDS

Long series are cut to a few rows, and numbers to a few digits, since the time for an input goes
with its length.
"""
import json
import re
import sys
from pathlib import Path

SERIES_ROWS = 4


def shrunk(node, texts):
    if isinstance(node, dict):
        texts.update(node)
        if "names" in node and "values" in node:
            node = {**node, "values": node["values"][:SERIES_ROWS]}
        return {key: shrunk(value, texts) for key, value in node.items()}
    if isinstance(node, list):
        return [shrunk(value, texts) for value in node]
    if isinstance(node, str):
        texts.add(node)
    return float(f"{node:.4g}") if isinstance(node, float) else node


def main(models, seeds):
    texts = set()
    for fixture in models.iterdir():
        seed = shrunk(json.loads(fixture.read_text()), texts)
        (seeds / fixture.name).write_text(json.dumps(seed, separators=(",", ":")))
    words = sorted(text for text in texts if re.fullmatch(r"[a-zA-Z_-]{2,30}", text))
    print("\n".join(f'"{word}"' for word in words))


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
