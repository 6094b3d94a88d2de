// Functions of matrices, as nodes that the runtime computes. A node's `op` is the name of its routine.
//
// f(A) = P*f(inv(P)*A*P)*inv(P) for every constant P. So the eigenvectors at a point are held constant by derivatives, which
// then need only those of f at a diagonal matrix. These stay finite at repeated eigenvalues, as those of eigenvectors do not.
import * as functions from "../../templates/runtime/routines/functions.js";
import * as spectra from "../../templates/runtime/routines/spectra.js";
import { add } from "./arithmetic.js";
import { isZero, read, tabulate, zeros } from "./arrays.js";
import type { Complex } from "./complex.js";
import { normalize } from "./indices.js";
import { chainProduct, matrixProduct, transpose } from "./matrices.js";
import { constant, make, ONE, TWO, ZERO, type Node } from "./node.js";

export const ROUTINES = { ...functions, ...spectra };

type Routine = keyof typeof ROUTINES;
/** Each has a routine for its derivatives along directions, and one for its divided differences. */
export type MatrixFunction = { [Op in Routine]: Op extends `${infer Name}Along` ? Name : never }[Routine];

/** Each sum over a spectrum, with the derivative of what it sums. */
export const SPECTRAL_SUMS = { squaredLogarithms: "logarithmRate", squaredAngles: "angleRate" } as const;

export function isRoutine({ op }: Node): boolean {
  return Object.hasOwn(ROUTINES, op);
}

/** Whether derivatives treat it as a constant. */
export function isHeld(node: Node): boolean {
  return (
    isRoutine(node) && !node.op.endsWith("Along") && !(node.op in SPECTRAL_SUMS) && node.op !== "complexLogDeterminant"
  );
}

function call(op: Routine, args: readonly Node[], shape: readonly Node[]): Node {
  return make(op, args, { shape });
}

function spectrumShape({ shape: [n] }: Node): Node[] {
  return [normalize(add(n!, ONE)), n!];
}

/** The eigenvectors, in rows. */
function vectorsOf(spectrum: Node): Node {
  const n = spectrum.shape[1]!;
  return tabulate([n, n], [spectrum], (at) => read(spectrum, at));
}

/** A function at a matrix in its own eigenbasis. `width` is 2 for the real form of a complex matrix. */
export interface Application {
  readonly name: MatrixFunction;
  readonly width: Node;
  readonly matrix: Node;
  readonly spectrum: Node;
}

/** The derivative along the directions, or with none the value. */
export function along({ name, width, matrix, spectrum }: Application, directions: readonly Node[]): Node {
  if (directions.some(isZero)) return zeros(matrix.shape);
  const guide = directions.length === 0 ? spectrum : call(`${name}Slopes`, [spectrum], spectrum.shape);
  return call(`${name}Along`, [width, matrix, guide, ...directions], matrix.shape);
}

/** What `along` made the node of. */
export function applicationOf({ op, args }: Node): [Application, Node[]] {
  const [width, matrix, guide, ...directions] = args as [Node, Node, Node, ...Node[]];
  const spectrum = directions.length === 0 ? guide : guide.args[0]!;
  return [{ name: op.replace(/Along$/, "") as MatrixFunction, width, matrix, spectrum }, directions];
}

/** The basis is that of the eigenvectors if the matrix turns out to be symmetric, and otherwise the axes. */
export function matrixFunction(name: "expm" | "logm" | "sqrtm", a: Node, width: 1 | 2): Node {
  const spectrum = call("findSpectrum", [a, name === "expm" ? ZERO : ONE], spectrumShape(a));
  const rows = vectorsOf(spectrum);
  const matrix = chainProduct([rows, a, transpose(rows)]);
  return chainProduct([transpose(rows), along({ name, width: constant(width), matrix, spectrum }, []), rows]);
}

/** The spectrum of a symmetric A against a positive definite B, and in rows its eigenvectors v, with v'*B*v = 1. */
export function pencilOf(a: Node, b: Node): { spectrum: Node; rows: Node } {
  const whitening = call("findWhitening", [b], b.shape);
  const spectrum = call(
    "findSymmetricSpectrum",
    [chainProduct([whitening, a, transpose(whitening)])],
    spectrumShape(a),
  );
  return { spectrum, rows: matrixProduct(vectorsOf(spectrum), whitening) };
}

/** `matrix` is diagonal, with the spectrum's eigenvalues. */
export function spectralSum(op: keyof typeof SPECTRAL_SUMS, matrix: Node, spectrum: Node, ...more: Node[]): Node {
  return read(call(op, [matrix, spectrum, ...more], [ONE]), [ZERO]);
}

/** 1 where the determinant is positive, and NaN elsewhere. */
export function orientationOf(a: Node): Node {
  return read(call("requireOrientation", [a], [ONE]), [ZERO]);
}

export function logDeterminantOf(parts: Complex): Complex {
  const node = call("complexLogDeterminant", parts, [TWO]);
  return [read(node, [ZERO]), read(node, [ONE])];
}
