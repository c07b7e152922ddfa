"""An external method for hdsim: the regression of y on each column alone."""

import csv
import math
import statistics
import sys
from collections.abc import Sequence


def marginal_fit(x: Sequence[float], y: Sequence[float]) -> list[float]:
    """Returns the estimate, its standard error, interval and p-value."""
    slope, intercept = statistics.linear_regression(x, y)
    squares = sum((b - intercept - slope * a) ** 2 for a, b in zip(x, y))
    se = math.sqrt(squares / (len(x) - 2) / len(x) / statistics.pvariance(x))
    p_value = math.erfc(abs(slope / se) / math.sqrt(2))
    return [slope, se, slope - 1.96 * se, slope + 1.96 * se, p_value]


def main() -> None:
    lines = csv.reader(sys.stdin)
    reply = csv.writer(sys.stdout, lineterminator="\n")
    for keys in lines:
        settings = dict(zip(keys, next(lines)))
        names = next(lines)[1:]
        rows = [map(float, next(lines)) for _ in range(int(settings["n"]))]
        y, *columns = zip(*rows)
        try:
            fits = [marginal_fit(x, y) for x in columns]
        except (ArithmeticError, ValueError) as error:
            print("error", error, flush=True)
            continue
        reply.writerow(["term", "estimate", "se", "lower", "upper", "p_value"])
        reply.writerows([name, *fit] for name, fit in zip(names, fits))
        print("end", flush=True)


if __name__ == "__main__":
    main()
