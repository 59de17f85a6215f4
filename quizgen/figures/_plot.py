"""Graphs and design charts that can be read with a ruler."""

from collections.abc import Callable, Iterable
from typing import Literal

from quizgen.errors import suggest
from quizgen.figures._axis import Axis, Scale, numerals
from quizgen.figures._canvas import ACCENT, Canvas, Figure, Style, pen
from quizgen.figures._geometry import Box, Point, along, arc, clip, finite
from quizgen.figures._labels import Side, extent, plain, unstyled

_Painter = Callable[[Canvas, list[Point]], None]

_NUMERAL_SIZE = 8.5
_RING = arc((0, 0), 2.3, 0, 360)[:-1:4]
_MARKERS: dict[str, tuple[list[Point], str]] = {
    "dot": (_RING, "#000"),
    "ring": (_RING, "#fff"),
    "square": (Box(-2, -2, 2, 2).corners(), "#000"),
    "triangle": ([(-2.6, -1.6), (2.6, -1.6), (0, 3)], "#fff"),
}


def _quoted(label: str) -> str:
    return plain(unstyled(label)).replace('"', "&quot;")


class Plot(Figure):
    """A graph whose frame is ``width`` by ``height`` points. An axis may be given by its label alone.

    >>> plot = Plot("Load against settlement", "Load (kN)", Axis("Settlement (mm)", inverted=True))
    >>> plot.curve([(0, 0), (400, 3), (700, 12)], "Pile A")
    >>> plot.overlaps()
    []
    """

    def __init__(
        self,
        alt: str,
        x: Axis | str,
        y: Axis | str,
        *,
        width: float = 300,
        height: float = 180,
        grid: bool = True,
    ) -> None:
        super().__init__(alt, width, height)
        self._x, self._y = (Axis(axis) if isinstance(axis, str) else axis for axis in (x, y))
        self._grid = grid
        # The slack keeps a point that lies on the frame, whatever its rounding.
        self._frame = Box(0, 0, width, height).grown(0.01)
        self._steps: list[tuple[list[Point], _Painter]] = []

    def curve(
        self,
        points: Iterable[Point],
        label: str = "",
        *,
        style: Style = "solid",
        at: float = 1,
        side: Side | None = None,
    ) -> None:
        """A line through points, cut off at the frame.

        Its label goes at the share ``at`` of its visible length: by default past its end, or else on it.
        """
        paint_line = 'stroke="#000" stroke-width="1"' if style == "solid" else pen(style)

        def paint(canvas: Canvas, line: list[Point]) -> None:
            stretches = clip(line, self._frame)
            canvas.ink(stretches, paint_line)
            if stretches and label:
                spot = along(max(stretches, key=len), at)
                beyond: Side = "above" if spot[1] >= self._height and spot[0] < self._width else "right"
                self._note(canvas, label, spot, side or (beyond if at == 1 else "centre"))

        self._add(points, paint)

    def markers(
        self, points: Iterable[Point], shape: Literal["dot", "ring", "square", "triangle"] = "dot"
    ) -> None:
        """Measured points. Those outside the frame are left off."""
        if shape not in _MARKERS:
            raise ValueError(f"A plot has no marker '{shape}'. {suggest(shape, _MARKERS)}")
        outline, colour = _MARKERS[shape]

        def paint(canvas: Canvas, spots: list[Point]) -> None:
            shapes = [[(x + dx, y + dy) for dx, dy in outline] for x, y in spots if self._frame.holds((x, y))]
            canvas.ink(shapes, f'fill="{colour}" {pen("solid")}', closed=True)

        self._add(points, paint)

    def point(self, at: Point, label: str = "", side: Side = "above right") -> None:
        """One dot with a label."""
        self.markers([at])
        self._add([at], lambda canvas, p: self._note(canvas, label, p[0], side, 5))

    def arrow(self, start: Point, end: Point, label: str = "", side: Side = "above right") -> None:
        """A load path, cut off at the frame and labelled at its head."""

        def paint(canvas: Canvas, line: list[Point]) -> None:
            for stretch in clip(line, self._frame):
                canvas.arrow(stretch, ACCENT)
                self._note(canvas, label, stretch[-1], side, 4)

        self._add([start, end], paint)

    def text(self, at: Point, label: str, side: Side = "centre", *, offset: Point = (0, 0)) -> None:
        """A note on one side of a point, moved by ``offset`` points."""
        self._add(
            [at],
            lambda canvas, p: self._note(canvas, label, (p[0][0] + offset[0], p[0][1] + offset[1]), side),
        )

    def _add(self, points: Iterable[Point], paint: _Painter) -> None:
        self._steps.append((finite(points), paint))
        self._drawn = None

    def _note(self, canvas: Canvas, label: str, at: Point, side: Side, gap: float = 3) -> None:
        canvas.label(label, at, side, gap, backed=self._grid or side == "centre")

    def _scales(self) -> tuple[Scale, Scale]:
        data = [point for points, _ in self._steps for point in points]
        x_scale = Scale.fit(self._x, [x for x, _ in data], self._width)
        return x_scale, Scale.fit(self._y, [y for _, y in data], self._height)

    def _attributes(self) -> str:
        """The scales, for a page's cross-hair. A diagram with no scale must not give one away."""
        scales = self._scales()
        if any(len(scale.numbered()) < 2 for scale in scales):
            return ""
        return "".join(
            f' data-{name}="{scale.stated()}" data-{name}-label="{_quoted(scale.axis.label)}"'
            for name, scale in zip("xy", scales, strict=True)
        )

    def _draw(self) -> Canvas:
        x_scale, y_scale = self._scales()
        canvas = Canvas()
        self._rule(canvas, x_scale, y_scale)
        canvas.end_ruling()
        self._letter(canvas, x_scale, y_scale)
        for points, paint in self._steps:
            paint(canvas, [(x_scale.position(x), y_scale.position(y)) for x, y in points])
        return canvas

    def _rule(self, canvas: Canvas, x_scale: Scale, y_scale: Scale) -> None:
        width, height = self._width, self._height
        if self._grid:
            for values, paint in (
                (Scale.fine, 'stroke="#bbb" stroke-width=".3"'),
                (Scale.numbered, 'stroke="#777" stroke-width=".45"'),
            ):
                canvas.ink([[(x, 0), (x, height)] for x in map(x_scale.position, values(x_scale))], paint)
                canvas.ink([[(0, y), (width, y)] for y in map(y_scale.position, values(y_scale))], paint)
            canvas.area(Box(0, 0, width, height).corners(), "none", "solid")
        else:
            canvas.lines([(0, height), (0, 0), (width, 0)], style="solid")
        canvas.lines(*([(x, 0), (x, -3)] for x in map(x_scale.position, x_scale.numbered())))
        canvas.lines(*([(0, y), (-3, y)] for y in map(y_scale.position, y_scale.numbered())))

    def _letter(self, canvas: Canvas, x_scale: Scale, y_scale: Scale) -> None:
        xs, ys = x_scale.numbered(), y_scale.numbered()
        for x, numeral in zip(xs, numerals(xs, aligned=not self._x.log), strict=True):
            canvas.label(numeral, (x_scale.position(x), 0), "below", 5, size=_NUMERAL_SIZE)
        widest = 0.0
        for y, numeral in zip(ys, numerals(ys, aligned=not self._y.log), strict=True):
            canvas.label(numeral, (0, y_scale.position(y)), "left", 5, size=_NUMERAL_SIZE)
            widest = max(widest, extent(numeral, _NUMERAL_SIZE)[0])
        canvas.label(self._x.label, (self._width / 2, 0), "below", 18 if xs else 6)
        canvas.label(self._y.label, (-widest, self._height / 2), "left", 11 if ys else 6, upright=False)
