"""Loads a model into ONNX Runtime, on one thread: pages are read side by side instead."""

import os
from pathlib import Path
from typing import Any

from ..errors import EngineError


def open_session(model: Path) -> Any:
    if not model.is_file():
        raise EngineError(f"The model {model.name} was not found; install FrictionDB again.")
    # Unless told before it loads, ONNX Runtime stores an identifier of the machine and reports its use to its maker.
    os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")
    import onnxruntime

    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    options.log_severity_level = 3
    return onnxruntime.InferenceSession(str(model), options, providers=["CPUExecutionProvider"])
