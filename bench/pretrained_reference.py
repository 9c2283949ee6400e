"""Forecasts with the publishers' own Chronos-2 code on one thread, for bench/pretrained.ts.

It writes the weights' path, and then answers each line of JSON with one of its own.
"""

import json
import sys
import time
from pathlib import Path

import numpy as np
import torch
from chronos import Chronos2Pipeline
from huggingface_hub import snapshot_download

torch.set_num_threads(1)
folder = sys.argv[1] if sys.argv[1:] else snapshot_download("amazon/chronos-2", allow_patterns=["config.json", "model.safetensors"])
pipeline = Chronos2Pipeline.from_pretrained(folder)
print(json.dumps({"weights": str(Path(folder, "model.safetensors")), "torch": torch.__version__}), flush=True)

for line in sys.stdin:
    question = json.loads(line)
    started = time.process_time()
    levels = pipeline.predict([np.array(question["histories"], dtype=float)], prediction_length=question["steps"])[0]
    seconds = time.process_time() - started
    quantiles = np.sort(levels.numpy().transpose(0, 2, 1)).ravel().tolist()
    print(json.dumps({"quantiles": quantiles, "cpuSeconds": seconds}), flush=True)
