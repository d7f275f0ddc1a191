"""Matrix decompositions that do not fail on a finite matrix.

NumPy uses LAPACK's divide-and-conquer routines, which now and then do not converge on a matrix of
low rank. Each function then turns to a slower routine in SciPy, which is imported only then.
"""

import numpy as np

from ucp_opt.base.arrays import Vector


def svd(matrix: Vector) -> tuple[Vector, Vector, Vector]:
    """The thin singular value decomposition, with the longest axis first."""
    try:
        left, lengths, right = np.linalg.svd(matrix, full_matrices=False)
    except np.linalg.LinAlgError:
        import scipy.linalg

        left, lengths, right = scipy.linalg.svd(matrix, full_matrices=False, lapack_driver="gesvd")
    return left, lengths, right


def eigen(symmetric: Vector) -> tuple[Vector, Vector]:
    """The eigenvalues, from the least, and their vectors as columns."""
    try:
        values, vectors = np.linalg.eigh(symmetric)
    except np.linalg.LinAlgError:
        import scipy.linalg

        values, vectors = scipy.linalg.eigh(symmetric, driver="ev")
    return values, vectors


def least_squares(matrix: Vector, target: Vector, cutoff: float | None = None) -> Vector:
    """The shortest best fit. Singular values under `cutoff` times the greatest count as 0."""
    cutoff = float(np.finfo(float).eps) * max(matrix.shape) if cutoff is None else cutoff
    try:
        fit = np.linalg.lstsq(matrix, target, rcond=cutoff)[0]
    except np.linalg.LinAlgError:
        import scipy.linalg

        fit = scipy.linalg.lstsq(matrix, target, cond=cutoff, lapack_driver="gelss")[0]
    return np.asarray(fit)


def pseudo_inverse(matrix: Vector) -> Vector:
    try:
        return np.asarray(np.linalg.pinv(matrix))
    except np.linalg.LinAlgError:
        return least_squares(matrix, np.eye(len(matrix)))
