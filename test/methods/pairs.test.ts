// Every integrator on every kind of problem: it is refused with a reason, or it keeps its claims, follows an independent
// answer, and resumes from a snapshot bit for bit.
import { describe, expect, it } from "vitest";
import { INTEGRATORS, objectionTo } from "../../generator/methods/catalogue.js";
import { withProblem } from "../../generator/pipeline.js";
import { doubts, expectNear, flat, refusal, stateAt } from "../support.js";
import { cross, expectResuming, measured, reference } from "./geometric/support.js";

const pendulum = ([x, y, u, v]) => [u, v, -(u * u + v * v - y) * x, -(u * u + v * v - y) * y - 1];
const body = (y) => cross(y, [y[0] / 2, y[1], 1.5 * y[2]]);
const BODY = { state: { y: 3 }, initial: { y: [0.6, 0.48, 0.64] } };
const TURNING = { y: "cross(y, y ./ [2, 1, 2/3])" };
const canonical = (hamiltonian) => ({ coordinates: ["q"], momenta: ["p"], hamiltonian, initial: { q: 0.8, p: 0.3 } });

/** The spec, its field by hand, and the options that some methods cannot do without. */
const KINDS = {
  "a separable Hamiltonian": [canonical("p^2/3 + q^2 + q^3/3"), ([q, p]) => [p / 1.5, -2 * q - q * q]],
  "a Hamiltonian that is neither separable nor steady": [
    canonical("(1 + q^2)*p^2/2 + q^2/2 + q*t"),
    ([q, p], t) => [(1 + q * q) * p, -q * p * p - q - t],
  ],
  "a Hamiltonian with a constraint": [
    {
      coordinates: { q: 2 },
      momenta: ["p"],
      hamiltonian: "dot(p, p)/2 + q[1]",
      constraints: ["dot(q, q) == 1"],
      initial: { q: [0.6, 0.8], p: [0.8, -0.6] },
    },
    pendulum,
  ],
  "a Poisson system": [{ ...BODY, structure: "hat(y)", hamiltonian: "sum(y.^2 ./ [4, 2, 4/3])" }, body],
  "a field with a constraint": [{ ...BODY, field: TURNING, constraints: ["dot(y, y) == 1"] }, body],
  "a field on a sphere": [{ ...BODY, state: { y: { manifold: "sphere", shape: 3 } }, field: TURNING }, body],
  "a linear field of a matrix": [
    { state: { L: [2, 2] }, let: { B: "[[0, 1], [-1 - t, 0]]" }, field: { L: "B*L - L*B" }, initial: { L: [[1, 2], [0.5, -1]] } }, // prettier-ignore
    ([a, b, c, d], t) => [c + b * (1 + t), d - a, (1 + t) * (d - a), -(1 + t) * b - c],
  ],
  "mechanics on rotations": [
    {
      coordinates: { R: { manifold: "rotations", shape: [3, 3] } },
      momenta: { y: 3 },
      hamiltonian: "sum(y.^2 ./ [4, 2, 4/3])",
      initial: { R: [[0.6, 0.8, 0], [-0.8, 0.6, 0], [0, 0, 1]], y: [0.6, 0.48, 0.64] }, // prettier-ignore
    },
    (y) => [0, 3, 6, 9].flatMap((at) => cross(y.slice(at, at + 3), [y[9] / 2, y[10], 1.5 * y[11]])),
  ],
};
const OPTIONS = {
  "generating-function": { type: "right", function: "p1*q0 + h*H(q0, p1)" },
  // At order 8 the check has too few halvings above rounding; geometric/splitting.test.ts measures that.
  multistep: { order: 4 },
  isospectral: { generator: { L: "B" } },
};

describe.each(Object.entries(KINDS))("on %s", (_, [given, field]) => {
  const spec = { ...given, derivatives: undefined, run: { h: 0.1 } };
  const entryOf = (id) => {
    const own = { method: id, ...OPTIONS[id] };
    return own.function && spec.hamiltonian.includes("*t") ? { ...own, function: "p1*q0 + h*H(q0, p1, t)" } : own;
  };
  const reasons = withProblem(JSON.stringify(spec), "spec.yaml", (problem) =>
    INTEGRATORS.map(({ id }) => [id, objectionTo(problem, id)]),
  );
  const [fitting, unfit] = [true, false].map((fits) => reasons.filter(([, reason]) => !reason === fits));
  const nameOf = (id) => id.replaceAll("-", "_");
  const built = measured({ ...spec, methods: Object.fromEntries(fitting.map(([id]) => [nameOf(id), entryOf(id)])) });
  const exact = reference(field, flat(spec.initial), 0.5, 500);

  it.each(fitting)("%s keeps its claims", (id) => {
    const begin = built.module[nameOf(id)];
    expect(doubts({ checks: built.checks.filter(({ subject }) => subject === nameOf(id)) })).toEqual([]);
    const order = Number(
      /\d+/.exec(
        built.checks.find(({ subject, claim }) => subject === nameOf(id) && claim.startsWith("has order"))?.claim ??
          "8",
      ),
    );
    expectNear(stateAt(begin, 0.5, { h: 0.01 }), exact, Math.max(10 * 0.01 ** order, 1e-11));
    expectResuming(begin, 0.02);
  });

  it("the functions of a point keep theirs", () => {
    const names = fitting.map(([id]) => nameOf(id));
    const own = built.checks.filter(({ subject }) => !names.includes(subject));
    expect(new Set(own.map(({ outcome }) => outcome))).toEqual(new Set(["passed"]));
  });

  it("the rest are refused with their reasons, and with those that fit", () => {
    const [id, reason] = unfit.at(-1);
    const { message, remedy } = refusal({ ...spec, methods: [id] });
    expect(message).toContain(`${id} does not fit: ${reason}.`);
    expect(remedy).toBe(`These fit: ${fitting.map(([own]) => own).join(", ")}.`);
    expect(unfit.filter(([, own]) => own.split(" ").length < 4)).toEqual([]);
  });
});
