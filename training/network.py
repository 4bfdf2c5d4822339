"""The reader's network: 2-D convolutions that see glyphs, and dilated 1-D ones that see their neighbours."""

import torch
from torch import nn

from training.setting import ALPHABET

#: One output for every so many columns of the crop.
STRIDE = 4
_WIDE = 128


def _glyph_layer(inputs: int, outputs: int, stride: int | tuple[int, int] = 1, side: int = 3) -> nn.Module:
    convolution = nn.Conv2d(inputs, outputs, side, stride, side // 2, bias=False)
    return nn.Sequential(convolution, nn.BatchNorm2d(outputs), nn.ReLU(inplace=True))


def _line_layer(inputs: int, side: int, dilation: int) -> nn.Module:
    convolution = nn.Conv1d(inputs, _WIDE, side, padding=dilation * (side // 2), dilation=dilation, bias=False)
    return nn.Sequential(convolution, nn.BatchNorm1d(_WIDE), nn.ReLU(inplace=True))


class Network(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.glyphs = nn.Sequential(
            _glyph_layer(1, 32, 2, side=5), _glyph_layer(32, 48, 2), _glyph_layer(48, 48), _glyph_layer(48, 64, (2, 1))
        )
        self.columns = _line_layer(4 * 64, 1, 1)
        self.context = nn.ModuleList(_line_layer(_WIDE, 3, dilation) for dilation in (1, 2, 4, 1))
        self.marks = nn.Conv1d(_WIDE, len(ALPHABET), 1)

    def forward(self, crops: torch.Tensor) -> torch.Tensor:
        """From crops by 1 by rows by columns of ink, to crops by steps by the logarithm of each mark's chance."""
        line = self.columns(self.glyphs(crops).flatten(1, 2))
        for layer in self.context:
            line = line + layer(line)
        return self.marks(line).transpose(1, 2).log_softmax(2)
