"""Times Pymanopt's trust regions, or SciPy's L-BFGS-B, with derivatives written by hand in NumPy.

The argument names the problem. Reads n, k, a count of runs, the start and the data. Prints the least seconds of a run,
the cost, the norm of the gradient and the iterations.
"""
import sys
import time

import numpy

TOLERANCE = 1e-6


def trust_regions(manifold, start, cost, **derivatives):
    import pymanopt

    wrap = pymanopt.function.numpy(manifold)
    problem = pymanopt.Problem(manifold, wrap(cost), **{key: wrap(each) for key, each in derivatives.items()})
    optimizer = pymanopt.optimizers.TrustRegions(min_gradient_norm=TOLERANCE, verbosity=0)

    def run():
        result = optimizer.run(problem, initial_point=start)
        return result.cost, result.gradient_norm, result.iterations

    return run


def rotation(n, _, start, data):
    from pymanopt.manifolds import SpecialOrthogonalGroup

    a = data.reshape(n, n)
    return trust_regions(
        SpecialOrthogonalGroup(n),
        start,
        lambda r: numpy.sum((r - a) ** 2) / 2,
        euclidean_gradient=lambda r: r - a,
        # Its tangent vectors on rotations are skew matrices, which it turns into changes of r before this call.
        euclidean_hessian=lambda r, v: v,
    )


def rayleigh(n, _, start, data):
    from pymanopt.manifolds import Sphere

    a = data.reshape(n, n)
    return trust_regions(
        Sphere(n),
        start.ravel(),
        lambda x: x @ (a @ x),
        euclidean_gradient=lambda x: 2 * (a @ x),
        euclidean_hessian=lambda x, v: 2 * (a @ v),
    )


def brockett(n, k, start, data):
    from pymanopt.manifolds import Stiefel

    a, weights = data.reshape(n, n), numpy.arange(k, 0, -1.0)
    return trust_regions(
        Stiefel(n, k),
        start,
        lambda x: numpy.sum(x * (a @ x) * weights),
        euclidean_gradient=lambda x: (a @ x) * (2 * weights),
        euclidean_hessian=lambda x, v: (a @ v) * (2 * weights),
    )


def covariances(n, _, start, data):
    """The eigenvalues at a point are found once, for all the matrices together, and its Hessian products share them."""
    from pymanopt.manifolds import SymmetricPositiveDefinite

    stack, kept = data.reshape(-1, n, n), {}

    def spectra(x):
        if kept.get("x") is not x:
            root = numpy.linalg.cholesky(x)
            inverse = numpy.linalg.inv(root)
            values, vectors = numpy.linalg.eigh(inverse @ stack @ inverse.T)
            logs = numpy.log(values)
            half = (logs[:, :, None] - logs[:, None, :]) / 2
            weights = numpy.divide(half, numpy.tanh(half), out=numpy.ones_like(half), where=half != 0)
            kept.update(x=x, parts=(logs, root @ vectors, inverse.T @ vectors, weights))
        return kept["parts"]

    def gradient(x):
        logs, basis, _, _ = spectra(x)
        return -numpy.mean((basis * logs[:, None, :]) @ basis.swapaxes(1, 2), axis=0)

    def hessian(x, v):
        _, basis, dual, weights = spectra(x)
        return numpy.mean(basis @ (weights * (dual.swapaxes(1, 2) @ v @ dual)) @ basis.swapaxes(1, 2), axis=0)

    return trust_regions(
        SymmetricPositiveDefinite(n),
        start,
        lambda x: numpy.sum(spectra(x)[0] ** 2) / (2 * len(stack)),
        riemannian_gradient=gradient,
        riemannian_hessian=hessian,
    )


def rosenbrock(_n, _k, start, _data):
    from scipy.optimize import minimize

    def cost_and_gradient(x):
        head = x[:-1]
        bend, miss = x[1:] - head * head, 1 - head
        gradient = numpy.zeros_like(x)
        gradient[:-1] = -400 * head * bend - 2 * miss
        gradient[1:] += 200 * bend
        return 100 * (bend @ bend) + miss @ miss, gradient

    def run():
        options = {"gtol": 1e-5, "ftol": 0, "maxiter": 10**6, "maxfun": 10**6}
        result = minimize(cost_and_gradient, start.ravel(), jac=True, method="L-BFGS-B", options=options)
        return result.fun, numpy.linalg.norm(result.jac), result.nit

    return run


def main():
    numbers = numpy.array(sys.stdin.read().split(), dtype=float)
    n, k, count = (int(number) for number in numbers[:3])
    run = globals()[sys.argv[1]](n, k, numbers[3 : 3 + n * k].reshape(n, k), numbers[3 + n * k :])
    times = []
    for _ in range(count):
        started = time.perf_counter()
        result = run()
        times.append(time.perf_counter() - started)
    print(min(times), *result)


main()
