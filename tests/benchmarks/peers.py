"""Times scikit-learn's exact lasso path, in the output format of peers.R."""

import statistics
import sys
import timeit
from pathlib import Path

import numpy as np
from sklearn.linear_model import lars_path

data = np.loadtxt(Path(sys.argv[1]) / "gaussian.csv", delimiter=",")
y = data[:, 0] - data[:, 0].mean()
x = (data[:, 1:] - data[:, 1:].mean(axis=0)) / data[:, 1:].std(axis=0)
seconds = timeit.repeat(
    lambda: lars_path(x, y, method="lasso"), number=1, repeat=21
)
print("lars_path", statistics.median(seconds), 0, 0)
