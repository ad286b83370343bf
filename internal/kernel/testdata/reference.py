"""Print reference.txt: true values of the kernel's functions, from mpmath.

A line has a function, its arguments, the nearest float64 to the result, and the
rest in units of the last place. An argument sets the points of each range.
"""

import math
import random
import sys
from collections.abc import Callable

import mpmath as mp  # type: ignore[import-untyped,import-not-found,unused-ignore]

Draw = Callable[[], float]


def even(low: float, high: float) -> Draw:
    return lambda: random.uniform(low, high)


def decades(low: float, high: float, signed: bool = False) -> Draw:
    return lambda: (
        10 ** random.uniform(low, high) * random.choice([1, -1 if signed else 1])
    )


def main() -> None:
    mp.mp.prec = 200
    random.seed(1)
    points = int(sys.argv[1]) if len(sys.argv) > 1 else 24
    small, near = decades(-20, 0, True), even(-2, 2)
    logs = [[even(0.5, 2)], [even(0.999, 1.001)], [decades(-320, 308)]]
    angles = [
        [even(-7, 7)],
        [decades(-9, 13, True)],
        [lambda: random.randrange(1, 10**6) * math.pi / 2],
    ]
    ranges: dict[str, list[list[Draw]]] = {
        "exp": [[near], [even(-708, 709.7)], [even(709, 709.78)]],
        "expm1": [[near], [small], [even(-50, 709.7)]],
        "exprel": [[near], [small], [even(-700, 700)]],
        "log": logs,
        "log2": logs,
        "log10": logs,
        "log1p": [[even(-1, 2)], [small], [decades(0, 308)]],
        "sin": angles,
        "cos": angles,
        "tan": angles,
        "asin": [[even(-1, 1)], [small], [even(0.999, 1)]],
        "acos": [[even(-1, 1)], [small], [even(0.999, 1)]],
        "atan": [[near], [decades(-20, 20, True)]],
        "sinh": [[near], [small], [even(-50, 50)], [even(700, 710.4)]],
        "cosh": [[near], [even(-50, 50)], [even(700, 710.4)]],
        "tanh": [[near], [small], [even(-25, 25)]],
        "erf": [[near], [small], [even(-7, 7)]],
        "erfc": [[near], [even(-7, 7)], [even(0, 27)]],
        "pow": [
            [even(0, 10), even(-10, 10)],
            [even(0.7, 1.42), even(-1900, 1900)],
            [decades(-300, 300), even(-1, 1)],
        ],
        "atan2": [
            [near, near],
            [decades(-150, 150, True)] * 2,
            [decades(307, 308.2, True)] * 2,
        ],
        "mod": [[even(-100, 100), near], [decades(0, 12, True), near]],
    }
    special = {
        "exprel": lambda x: mp.expm1(x) / x,
        "log2": lambda x: mp.log(x, 2),
        "pow": mp.power,
        "mod": mp.fmod,
    }
    for name, cases in ranges.items():
        function = special.get(name) or getattr(mp, name)
        for draws in cases:
            for _ in range(points):
                args = [draw() for draw in draws]
                true = function(*map(mp.mpf, args))
                nearest = float(true)
                print(
                    name,
                    *args,
                    nearest,
                    f"{float((true - nearest) / math.ulp(nearest)):.2f}",
                )


if __name__ == "__main__":
    main()
