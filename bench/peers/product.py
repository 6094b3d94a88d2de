"""Times A @ X by NumPy on OpenBLAS. Reads the rows of A, the columns of X and a count; prints the seconds for that many."""
import sys
import time

import numpy

rows, columns, count = (int(word) for word in sys.stdin.read().split())
random = numpy.random.default_rng(1)
a = random.standard_normal((rows, rows))
x = random.standard_normal((rows, columns) if columns > 1 else rows)
product = a @ x
with open("/proc/self/maps", encoding="utf8") as libraries:
    if "openblas" not in libraries.read():
        sys.exit("error: NumPy does not use OpenBLAS")

start = time.perf_counter()
for _ in range(count):
    numpy.dot(a, x, out=product)
print(time.perf_counter() - start)
