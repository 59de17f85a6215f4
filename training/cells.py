"""Training examples: a character in a printed cell, between its neighbours, as a scanner would see it."""

from pathlib import Path

import cv2
import numpy as np

from quizgen.scanning.handwriting import CELL, PER_MM, WINDOW, pen
from quizgen.scanning.handwriting.forms import OTHERS
from quizgen.scanning.handwriting.network import BLANK, CLASSES, REJECT
from training import sources

# Examples are drawn at twice the network's resolution.
MM = 2 * PER_MM
WIDE, HIGH = 2 * WINDOW[0], 2 * WINDOW[1]
PITCH, CELL_HIGH = 2 * CELL[0], 2 * CELL[1]
DIGITS = CLASSES[:10]
SHARES = {**dict.fromkeys(DIGITS, 6.4), "1": 8.4, "-": 3, ".": 8, "+": 1.5, BLANK: 6, REJECT: 15}


class Maker:
    def __init__(self, folder: Path, seed: int):
        self.random = np.random.default_rng(seed)
        self.pictures = sources.mnist(folder), sources.optdigits(folder)
        self.strokes = sources.pendigits(folder)
        self.specks = self.random.random((600, 600), np.float32)
        self.grain = cv2.GaussianBlur(self.random.normal(0, 2.5, (600, 600)).astype(np.float32), (0, 0), 0.8)

    def between(self, low, high):
        return low + (high - low) * self.random.random()

    def chance(self, share):
        return self.random.random() < share

    def pick(self, things):
        return things[int(self.random.random() * len(things))]

    def patch(self, field):
        top, left = int(self.between(0, 500)), int(self.between(0, 500))
        return field[top : top + HIGH, left : left + WIDE]

    def example(self, label):
        self.nib = int(self.between(2, 5.2) if self.chance(0.85) else self.between(4, 8))
        self.size = MM * self.random.triangular(2.9, 5.2, 7.6)
        ink = np.zeros((HIGH, WIDE), np.uint8)
        if label == REJECT:
            self.spoil(ink)
        elif label != BLANK:
            self.character(ink, label)
        for side in (-PITCH, PITCH):
            if self.chance(0.45):
                self.draw(
                    ink, self.pick(self.strokes[self.pick(DIGITS)]), side + self.between(-6, 6), real=True
                )
        return self.scanned(ink)

    def line(self, ink, points):
        points = np.round((points + np.array([WIDE, HIGH]) / 2) * 8).astype(np.int32)
        cv2.polylines(ink, [np.vstack([points, points[-1:]])], False, 255, self.nib - 1, cv2.LINE_AA, 3)

    def draw(self, ink, strokes, across=0.0, real=False, size=None):
        if real:
            strokes = pen.distort(strokes, self.random, 0.8)
        size = size or self.size
        wide = np.ptp(np.concatenate(strokes)[:, 0]) * size
        squeeze = min(1, PITCH * self.between(0.75, 1.12) / max(wide, 1))
        scale = (size * squeeze, size * (max(squeeze, 0.7) if self.chance(0.5) else 1))
        shift = np.clip(self.random.normal(0, 4.5, 2), -12, 12) + np.array([across, 0])
        for stroke in strokes:
            points = stroke * scale + shift
            if self.chance(0.12) and np.ptp(points) > 25:  # the pen drags as it lands or lifts
                points = points[:: self.pick((1, -1))]
                points = np.vstack([points, points[-1] + self.random.normal(0, 0.07 * size, 2)])
            if self.chance(0.15):  # coarse, hurried strokes
                points = np.vstack([points[:-1:2], points[-1:]])
            self.line(ink, points)
            if self.chance(0.02):  # gone over again
                self.line(ink, points + self.random.normal(0, 1, 2))

    def paste(self, ink, picture, heavy):
        """A scanned digit, which fills 20 of its picture's 28 pixels, or 32 of 40."""
        side = len(picture)
        scale = self.size / (32 if heavy else 20)
        wide = min(
            scale * np.exp(self.random.normal(-0.12 if heavy else -0.03, 0.15)), scale * 68 / self.size
        )
        slant, turn = self.random.normal(0, (0.12, 0.07))
        matrix = np.array([[wide, slant * scale], [turn * wide, scale]])
        centre = np.array([WIDE, HIGH]) / 2 + self.random.normal(0, 4, 2)
        matrix = np.column_stack([matrix, centre - matrix @ (side / 2, side / 2)])
        large = cv2.warpAffine(picture, matrix, (WIDE, HIGH))
        if self.chance(0.75 if heavy else 0.45):  # a finer pen
            soft = cv2.GaussianBlur(large, (0, 0), 2.2).astype(np.float32)
            ridge = cv2.dilate(soft, np.ones((7, 7), np.uint8))
            fine = np.clip((soft / (ridge + 12) - self.between(0.5, 0.72)) * 1500, 0, 255) * (ridge > 70)
            large = fine if fine.sum() > 0.25 * large.sum() else large
        np.maximum(ink, large.astype(np.uint8), out=ink)

    def character(self, ink, label, drawn=False):
        source = self.between(0.36 if drawn else 0, 1)
        if label == ".":
            self.point(ink)
        elif label not in DIGITS:
            self.draw(ink, [s * self.between(0.9, 1.4) for s in pen.write(label, self.random)])
        elif source < 0.36:
            heavy = source < 0.04 and label != "1"  # that set stretches its ones into blocks
            self.paste(ink, self.pick(self.pictures[heavy][label]), heavy)
        elif source < (0.52 if label == "1" else 0.64):
            self.draw(ink, self.pick(self.strokes[label]), real=True)
        else:
            self.draw(ink, pen.write(label, self.random, self.between(0.7, 1.4)))

    def point(self, ink):
        if self.chance(0.5):
            strokes = pen.write(",", self.random, 1.3)
            grow, lift = self.between(0.8, 1.35), self.between(-0.08, 0.12)
            strokes = [(stroke - (0, 0.45)) * grow + (0, 0.45 - lift) for stroke in strokes]
            self.draw(ink, strokes, size=np.clip(self.size, 44, 60))
            return
        place = np.array([self.random.normal(0, 7), self.between(-4, 32)])
        if self.chance(0.4):
            centre = np.round(place + np.array([WIDE, HIGH]) / 2).astype(int).tolist()
            cv2.circle(ink, centre, int(self.between(2, 7)), 255, -1, cv2.LINE_AA)
        else:
            self.nib = max(self.nib, 3)
            for stroke in pen.write(".", self.random):
                self.line(ink, (stroke - (0, 0.45)) * self.size + place)

    def spoil(self, ink):
        way = self.random.random()
        first, second = self.random.choice(list(DIGITS), 2, replace=False)
        if way < 0.45:
            self.character(ink, first, self.chance(0.5))
            self.size *= self.between(0.92, 1.15)
            self.nib += self.chance(0.3)
            self.character(ink, second, self.chance(0.5))
        elif way < 0.77:
            if self.chance(0.85):
                self.character(ink, self.pick(DIGITS + ".."))
                self.strike(ink)
            else:
                self.line(ink, np.array([[-60, self.between(-16, 16)], [60, self.between(-16, 16)]]))
        elif way < 0.80:
            axes = [int(self.between(11, 30)) for _ in "xy"]
            if self.chance(0.6):
                self.character(ink, first)
            cv2.ellipse(ink, (WIDE // 2, HIGH // 2), axes, self.between(0, 180), 0, 360, 255, -1)
        elif way < 0.83:  # two digits in one cell
            for digit, across in ((first, -15), (second, 15)):
                self.draw(ink, [s * (0.6, 1) for s in pen.write(digit, self.random)], across)
        elif way < 0.87:  # a digit that shares its cell with the point
            self.draw(ink, [s * (0.75, 1) for s in pen.write(first, self.random, 0.7)], -9)
            centre = (
                WIDE // 2 + int(self.between(19, 28)),
                int(HIGH / 2 + self.size * self.between(0.3, 0.5)),
            )
            cv2.circle(ink, centre, int(self.between(3, 5)), 255, -1, cv2.LINE_AA)
        else:
            strokes = pen.trace(self.pick(OTHERS), self.random)
            self.draw(ink, strokes, real=True, size=self.size * self.between(0.7, 1))

    def strike(self, ink):
        way = self.random.random()
        if way < 0.55:  # ruled through the whole answer, which may begin or end here
            for _ in range(self.pick((1, 1, 2))):
                left, right = self.pick(((-60, 60), (-60, 60), (-30, 60), (-60, 30)))
                level, slope = self.between(-15, 15), self.random.normal(0, 0.08)
                self.line(ink, np.array([[x, level + slope * x] for x in (left, right)]))
        elif way < 0.78:
            for side in self.pick(((1,), (-1,), (1, -1))):
                self.line(
                    ink, np.array([[-27 * side, 31], [27 * side, -31]]) + self.random.normal(0, 4, (2, 2))
                )
        else:
            turns = int(self.between(4, 12))
            zigzag = np.column_stack([np.linspace(-26, 26, turns), 26 * (-1) ** np.arange(turns)])
            self.line(ink, zigzag[:, :: self.pick((1, -1))] + self.random.normal(0, 5, (turns, 2)))

    def printed(self):
        lines = np.zeros((HIGH, WIDE), np.uint8)
        x, y = np.array([WIDE - PITCH, HIGH - CELL_HIGH]) / 2 + np.clip(self.random.normal(0, 2, 2), -6, 6)
        x, y, weight = int(x), int(y), self.pick((1, 1, 2))
        for cell in (-1, 0, 1):
            if not cell or self.chance(0.85):
                cv2.rectangle(
                    lines, (x + cell * PITCH, y), (x + (cell + 1) * PITCH, y + CELL_HIGH), 1, weight
                )
        return lines * np.float32(self.between(0.05, 0.55) if self.chance(0.88) else self.between(0.5, 1))

    def scanned(self, ink):
        way = self.random.random()
        strength = self.between(0.62 if way < 0.3 else 0.28, 1.1)
        pressure = 1 + self.between(0, 0.16) * self.patch(self.grain)
        dark = np.maximum(ink * (strength / 255 * pressure), self.printed())
        dark = cv2.GaussianBlur(dark, (0, 0), self.between(0.4, 1.1 if way < 0.3 else 1.9))
        dark += self.between(0, 0.035) * self.patch(self.grain)
        if way < 0.17:  # a copier's black and white
            level = self.between(0.2, 0.55) * strength
            if (own := dark[8:-8, 10:-10][ink[8:-8, 10:-10] > 128]).size:  # a lost character teaches nothing
                level = min(level, 0.95 * np.median(own))
            dark = (dark > max(level, 0.12)).astype(np.float32)
        elif way < 0.3:  # dithered
            dark = (dark + self.between(-0.03, 0.05) > self.patch(self.specks)).astype(np.float32)
        if self.chance(0.12):  # dust
            dark[self.patch(self.specks) < self.between(0, 0.003)] = 1
        dark = cv2.GaussianBlur(dark, (0, 0), self.between(0.3, 1))
        small = cv2.resize(dark, WINDOW, interpolation=cv2.INTER_AREA) - self.between(-0.01, 0.04)
        return (np.clip(small, 0, 1) * 255).astype(np.uint8)


def examples(folder: Path, count: int, seed: int):
    cv2.setNumThreads(1)
    maker = Maker(folder, seed)
    shares = np.array([SHARES[label] for label in CLASSES])
    labels = maker.random.choice(len(CLASSES), count, p=shares / shares.sum())
    windows = np.empty((count, WINDOW[1], WINDOW[0]), np.uint8)
    for place, label in enumerate(labels):
        windows[place] = maker.example(CLASSES[label])
    return windows, labels
