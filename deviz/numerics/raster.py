"""Drawing a shaded grid of points with a depth buffer, so that no graphics card is needed."""

import math

from deviz.numerics import Array
from deviz.numerics.jit import inline, kernel


@kernel
def draw_grid(points: Array, colours: Array, image: Array, depth: Array) -> None:
    """Fill two triangles between each four neighbouring points. A NaN leaves a hole.

    `points` is (rows, columns, 3): pixel column, pixel row, and a depth that is less for nearer.
    `colours` is (rows, columns, 3). `image` is RGBA and `depth` starts at infinity.
    """
    for r in range(points.shape[0] - 1):
        for c in range(points.shape[1] - 1):
            for k in range(2):
                _triangle(points, colours, (r + k, c + k), (r, c + 1), (r + 1, c), image, depth)


@inline
def _triangle(
    points: Array, colours: Array, a: tuple[int, int], b: tuple[int, int], c: tuple[int, int],
    image: Array, depth: Array,
) -> None:  # fmt: skip
    ax, ay, az = points[a[0], a[1], 0], points[a[0], a[1], 1], points[a[0], a[1], 2]
    bx, by, bz = points[b[0], b[1], 0], points[b[0], b[1], 1], points[b[0], b[1], 2]
    cx, cy, cz = points[c[0], c[1], 0], points[c[0], c[1], 1], points[c[0], c[1], 2]
    area = (bx - ax) * (cy - ay) - (cx - ax) * (by - ay)
    if not 1e-12 < abs(area) < 1e12:  # also if a corner is NaN
        return
    height, width = depth.shape
    for y in range(
        max(math.ceil(min(ay, by, cy)), 0), min(math.floor(max(ay, by, cy)) + 1, height)
    ):
        for x in range(
            max(math.ceil(min(ax, bx, cx)), 0), min(math.floor(max(ax, bx, cx)) + 1, width)
        ):
            wb = ((x - ax) * (cy - ay) - (cx - ax) * (y - ay)) / area
            wc = ((bx - ax) * (y - ay) - (x - ax) * (by - ay)) / area
            wa = 1.0 - wb - wc
            z = wa * az + wb * bz + wc * cz
            if min(wa, wb, wc) >= -1e-9 and z < depth[y, x]:
                depth[y, x], image[y, x, 3] = z, 255
                for k in range(3):
                    mixed = wa * colours[a[0], a[1], k] + wb * colours[b[0], b[1], k]
                    image[y, x, k] = min(max(mixed + wc * colours[c[0], c[1], k], 0.0), 255.0)
