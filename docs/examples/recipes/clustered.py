"""A generator for hdsim: dependent rows, in clusters of five."""

import csv
import math
import random
import sys

CLUSTER = 5


def clustered_column(n: int, shared: float) -> list[float]:
    """Returns standard normals, with this correlation inside each cluster."""
    spread, own = math.sqrt(shared), math.sqrt(1 - shared)
    common = [random.gauss(0, spread) for _ in range(n // CLUSTER + 1)]
    return [common[i // CLUSTER] + random.gauss(0, own) for i in range(n)]


def main() -> None:
    lines = csv.reader(sys.stdin)
    reply = csv.writer(sys.stdout, lineterminator="\n")
    for keys in lines:
        settings = dict(zip(keys, next(lines)))
        n, p = int(settings["n"]), int(settings["p"])
        shared = float(settings["shared"])
        random.seed(int(settings["seed"]))
        noise, *columns = (clustered_column(n, shared) for _ in range(p + 1))
        y = [0.5 * x + e for x, e in zip(columns[0], noise)]
        reply.writerow(["y", *(f"x{j + 1}" for j in range(p))])
        reply.writerows(zip(y, *columns))
        reply.writerows([["term", "truth"], ["intercept", "0"], ["x1", "0.5"]])
        print("end", flush=True)


if __name__ == "__main__":
    main()
