# Times SciPy on matrices in the format of src/contest/system-file.ts, and prints one JSON value.
#
#   scipy-peer.py sum|product RUNS A B        scipy-peer.py spsolve RUNS A
#   scipy-peer.py eigs|eigs-tuned|smallest|largest K A
import json
import sys
import time

import numpy
import scipy.sparse
from scipy.sparse.linalg import LinearOperator, eigsh, splu, spsolve


def read(path):
    with open(path, 'rb') as file:
        cols, nnz, symmetric, rows = map(int, numpy.fromfile(file, numpy.int32, 4))
        values = numpy.fromfile(file, numpy.float64, nnz + rows)[:nnz].copy()
        starts = numpy.fromfile(file, numpy.int32, cols + 1)
        stored = scipy.sparse.csc_matrix((values, numpy.fromfile(file, numpy.int32, nnz), starts), (rows, cols))
    return (stored + scipy.sparse.tril(stored, -1).T).tocsc() if symmetric else stored


def timed(call):
    start = time.perf_counter()
    result = call()
    return 1000 * (time.perf_counter() - start), result


def modes(A, k, tuned):
    """Tuned, SuperLU orders A as a symmetric matrix and keeps to its diagonal."""
    inverse = None
    if tuned:
        factor = splu(A, permc_spec='MMD_AT_PLUS_A', diag_pivot_thresh=0, options={'SymmetricMode': True})
        inverse = LinearOperator(A.shape, factor.solve, dtype=float)
    return sorted(eigsh(A, k, sigma=0, OPinv=inverse)[0])


job, count, A = sys.argv[1], int(sys.argv[2]), read(sys.argv[3])
if job.startswith('eigs'):
    milliseconds, values = timed(lambda: modes(A, count, job == 'eigs-tuned'))
    print(json.dumps({'milliseconds': milliseconds, 'values': values}))
elif job in ('smallest', 'largest'):
    A = A.tocsr()
    which = 'SA' if job == 'smallest' else 'LA'
    runs = sorted((timed(lambda: eigsh(A, count, which=which)) for _ in range(3)), key=lambda run: run[0])
    print(json.dumps({'milliseconds': runs[0][0], 'values': sorted(runs[0][1][0])}))
elif job == 'spsolve':
    b = numpy.ones(A.shape[0])
    times = (timed(lambda: [spsolve(A, b) for _ in range(50)])[0] / 50 for _ in range(count))
    print(json.dumps({'milliseconds': min(times), 'values': list(spsolve(A, b))}))
else:
    B = read(sys.argv[4])
    call = (lambda: A + B) if job == 'sum' else (lambda: A @ B)
    print(json.dumps({'milliseconds': min(timed(call)[0] for _ in range(count)), 'values': [call().sum()]}))
