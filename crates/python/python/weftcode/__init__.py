"""Fast algebraic decoders for interleaved codes.

>>> import weftcode as wc
>>> code = wc.ReedSolomon(q=256, n=20, k=12, systematic=True)
>>> word = code.encode(b"twelve bytes")
>>> word[3:7] = 0
>>> bytes(code.decode(word).message)
b'twelve bytes'

The rows of a 2-D array are one interleaved word, and are decoded jointly. Independent words go to
`Code.decode_batch`. `simulate` measures failure rates, `Frames` and `Shards` recover bytes that
other programs wrote, and `weftcode.reedsolo` stands in for the package reedsolo.
"""

from ._alternant import Bch, Goppa
from ._code import Code
from ._decoded import Batch, Decoded, FailureProbability, Radius
from ._equations import Register, partial_inverse, shortest_register
from ._errors import DataWarning, DecodeError
from ._families import Crt, Gabidulin, Hermitian
from ._findings import Findings, ShardsError
from ._frame_reports import DecodedFrames, Frame, FrameTotals
from ._frames import Frames
from ._native import VERSION as _VERSION
from ._packed import DecodedBytes, PackedBch
from ._progress import Progress
from ._reed_solomon import ReedSolomon
from ._results import Plot, Results, load, merge, plot
from ._shards import Shards
from ._simulation import Trial, replay, simulate

__version__ = _VERSION

__all__ = [
    "Batch",
    "Bch",
    "Code",
    "Crt",
    "DataWarning",
    "DecodeError",
    "Decoded",
    "DecodedBytes",
    "DecodedFrames",
    "FailureProbability",
    "Findings",
    "Frame",
    "FrameTotals",
    "Frames",
    "Gabidulin",
    "Goppa",
    "Hermitian",
    "PackedBch",
    "Plot",
    "Progress",
    "Radius",
    "ReedSolomon",
    "Register",
    "Results",
    "Shards",
    "ShardsError",
    "Trial",
    "load",
    "merge",
    "partial_inverse",
    "plot",
    "replay",
    "shortest_register",
    "simulate",
]

# Pickles and tracebacks then name no private module.
for _name in __all__:
    globals()[_name].__module__ = __name__
