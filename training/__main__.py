"""Train the reader of handwriting: ``python -m training DATA OUT``. See ``README.md``."""

import argparse
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import torch
from torch import nn

from quizgen.scanning.handwriting import network
from training.cells import examples

BATCH = 128


def build():
    layers, before = [], 1
    for channels, kernel, stride, pooled in network.CONVOLUTIONS:
        layers += [nn.Conv2d(before, channels, kernel, stride, kernel // 2, bias=False)]
        layers += [nn.MaxPool2d(2)] * pooled + [nn.BatchNorm2d(channels), nn.ReLU(inplace=True)]
        before = channels
    dense = [nn.Linear(9 * before, 128), nn.ReLU(), nn.Dropout(0.1), nn.Linear(128, len(network.CLASSES))]
    return nn.Sequential(*layers, nn.Flatten(), *dense).to(memory_format=torch.channels_last)


def train(model, windows, labels, options):
    """The weights are written after each epoch."""
    steps = len(labels) // BATCH
    optimiser = torch.optim.AdamW(model.parameters(), weight_decay=0.05, fused=True)
    schedule = torch.optim.lr_scheduler.OneCycleLR(
        optimiser, options.rate, options.epochs * steps, pct_start=0.1
    )
    for epoch in range(options.stop_after or options.epochs):
        total = 0.0
        for batch in torch.randperm(len(labels))[: steps * BATCH].view(steps, BATCH):
            x = windows[batch, None] * torch.empty(BATCH, 1, 1, 1).uniform_(0.8 / 255, 1.15 / 255)
            left, top = torch.randint(3, (2,)).tolist()
            x = nn.functional.pad(x, (1, 1, 1, 1))[..., top : top + x.shape[2], left : left + x.shape[3]]
            scores = model(x.contiguous(memory_format=torch.channels_last))
            loss = nn.functional.cross_entropy(scores, labels[batch], label_smoothing=0.002)
            optimiser.zero_grad()
            loss.backward()
            optimiser.step()
            schedule.step()
            for layer in model:
                if isinstance(layer, nn.BatchNorm2d):  # so that it can be folded in ahead of the pooling
                    layer.weight.data.clamp_(min=0)
            total += loss.item()
        print(f"epoch {epoch + 1}: loss {total / steps:.4f}, {time.process_time():.0f} s of CPU", flush=True)
        save(model, options.out)


def layers_of(model):
    kinds = nn.Conv2d, nn.BatchNorm2d, nn.Linear
    return [[layer for layer in model if isinstance(layer, kind)] for kind in kinds]


@torch.no_grad()
def load(model, path, windows):
    """The reverse of ``save``. Each normalisation is set so that it changes nothing on ``windows``."""
    with np.load(path) as file:
        stored = {name: torch.from_numpy(file[name]).float() for name in file.files}
    convolutions, norms, (hidden, last) = layers_of(model)
    x = windows[:, None] / 255
    for n, (convolution, norm) in enumerate(zip(convolutions, norms, strict=True)):
        # Filters of one size, so that one rate of learning suits them all.
        size = stored[f"w{n}"].square().mean(0).sqrt().clamp(min=1e-6) / 0.08
        shape = (*convolution.kernel_size, -1, convolution.out_channels)
        convolution.weight.copy_((stored[f"w{n}"] / size).view(shape).permute(3, 2, 0, 1))
        x = nn.functional.max_pool2d(convolution(x), 2 if network.CONVOLUTIONS[n][3] else 1)
        variance, mean = torch.var_mean(x, (0, 2, 3))
        norm.weight.copy_(size * (variance + norm.eps).sqrt())
        norm.bias.copy_(stored[f"b{n}"] + size * mean)
        x = norm(x).relu()
    hidden.weight.copy_(stored["w5"].view(9, -1, 128).permute(2, 1, 0).flatten(1))
    hidden.bias.copy_(stored["b5"])
    last.weight.copy_(stored["w6"].T)
    last.bias.copy_(stored["b6"])


@torch.no_grad()
def save(model, path):
    """Write the weights as ``network.classify`` takes them: channels last, with normalisation folded in."""
    convolutions, norms, (hidden, last) = layers_of(model)
    layers = []
    for convolution, norm in zip(convolutions, norms, strict=True):
        scale = norm.weight / (norm.running_var + norm.eps).sqrt()
        weight = convolution.weight.permute(2, 3, 1, 0).flatten(0, 2) * scale
        layers.append((weight, norm.bias - norm.running_mean * scale))
    layers.append((hidden.weight.view(128, -1, 9).permute(2, 1, 0).flatten(0, 1), hidden.bias))
    layers.append((last.weight.T, last.bias))
    named = {
        f"{kind}{n}": part for n, layer in enumerate(layers) for kind, part in zip("wb", layer, strict=True)
    }
    np.savez_compressed(
        path, **{name: part.detach().half().contiguous().numpy() for name, part in named.items()}
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds the three sets of digits")
    parser.add_argument("out", type=Path, help="the file of weights to write, such as weights.npz")
    parser.add_argument("--examples", type=int, default=330_000, help="for each seed")
    parser.add_argument("--seeds", type=int, nargs="+", default=[1], help="each has a process of its own")
    parser.add_argument("--epochs", type=int, default=4)
    parser.add_argument("--stop-after", type=int, help="this many of the epochs")
    parser.add_argument("--rate", type=float, default=4e-3, help="of learning, at its peak")
    parser.add_argument("--resume", type=Path, help="weights to start from")
    options = parser.parse_args()
    torch.set_num_threads(1)
    torch.manual_seed(1)
    with ProcessPoolExecutor(len(options.seeds)) as pool:
        made = pool.map(partial(examples, options.data, options.examples), options.seeds)
        windows, labels = (torch.from_numpy(np.concatenate(parts)) for parts in zip(*made, strict=True))
    print(f"{len(labels)} examples", flush=True)
    model = build()
    if options.resume:
        load(model, options.resume, windows[:2000])
    train(model, windows, labels, options)


if __name__ == "__main__":
    main()
