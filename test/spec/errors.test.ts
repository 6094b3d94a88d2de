import { describe, expect, it } from "vitest";
import { refusal } from "../support.js";

const COST = "variables: { x: 3, s: [] }\nparameters: { A: { shape: [3, 2] } }\n";
const MOTION = "coordinates: [q]\nmomenta: [p]\nhamiltonian: p^2/2 + q^4\n";

describe("an error names the place, the cause and the remedy", () => {
  it.each([
    [`${COST}minimize: 2s`, "3:12", /2\*s/],
    [`${COST}minimize: x*x`, "3:12", /dot\(a, b\)[^]*\.\*/],
    [`${COST}minimize: sum(A*x)`, "3:16", /matrix of shape \[3, 2\] by a vector of length 3/],
    [`${COST}minimize: x`, "3:11", /must be a scalar[^]*sum, dot/],
    [`${COST}minimize: s + x[3]`, "3:15", /outside the array[^]*start at 0/],
    [`${COST}minimize: sum(x[i + 1] for i in range(3))`, "3:15", /outside the array/],
    [`${COST}minimize: x[0.5]`, "3:13", /whole number/],
    [`${COST}minimize: sqr(s)`, "3:11", /Did you mean "sqrt"/],
    [`${COST}minimize: "1 + (s"`, "3:16", /never closed|not closed/],
    [`${COST}minimize: >\n  s +\n  s*unknown`, "5:5", /"unknown" is not declared/],
    [`${COST}minimize: s/0 + 1/0*0\nconstants: { c: 1/0 }`, "4:17", /not finite/],
    [`${COST}minimise: s`, "3:1", /Did you mean "minimize"/],
    [`${COST}minimize: a\nlet: { a: b + 1, b: a }`, "4:21", /a uses b uses a/],
    [`${COST}minimize: s\nconstants: { s: 1 }`, "1:20", /declared twice/],
    [`${COST}minimize: s\nminimize: s`, "4:1", /repeated/],
    [`${COST}minimize: s\nmethods: [verlet]`, "4:11", /integrator[^]*These fit: trust-regions/],
    ["variables: { X: { manifold: stiefel, shape: [2, 3] } }\nminimize: sum(X)", "1:29", /k <= n/],
    ["variables: { X: { manifold: spere, shape: 3 } }\nminimize: sum(X)", "1:29", /Did you mean "sphere"/],
    [`${MOTION}methods: [verlett]`, "4:11", /Did you mean "verlet"/],
    [`${MOTION}methods: { g: { method: gauss, order: 3 } }`, "4:39", /even/],
    [`${MOTION}methods: { g: { method: gauss, ordre: 4 } }`, "4:32", /Did you mean "order"/],
    [`${MOTION}methods: { gradient: verlet }`, "4:12", /taken/],
    [`${MOTION}events: { low: q < 0 }`, "4:16", /a - b/],
    [`${MOTION}methods: { a: { method: tvi, monitor: q } }`, "4:30", /Poincaré[^]*degenerate[^]*reversible/],
    [`${MOTION}methods: { a: { method: htvi, monitor: q, control: reversible } }`, "4:31", /needs a symmetric method/],
    [`${MOTION}methods: { a: { method: htvi, monitorBounds: [1, 2] } }`, "4:31", /needs a monitor/],
    [`${MOTION}methods: { a: { method: htvi, monitor: q, monitorBounds: [2, 1] } }`, "4:58", /0 <= a < b/],
    [`${MOTION}methods: { a: { method: taylor, monitor: q } }`, "4:33", /follow a tolerance/],
    [`${MOTION}methods: [generating-function]`, "4:11", /needs the option "type"/],
    [
      `${MOTION}methods: { a: { method: generating-function, type: right, function: p1*q } }`,
      "4:69",
      /"q" stands for no end[^]*q0, p1, h/,
    ],
    ["coordinates: [q]\nvelocities: [v]\nlagrangian: v^2 + p_q", "3:13", /cannot depend on the momentum/],
    [
      "coordinates: [x, y]\nvelocities: [u, v]\nlagrangian: u^2 + v^2\ninitial: { u: 1, p_y: 1 }",
      "4:18",
      /both velocities and momenta/,
    ],
    [`${MOTION}initial: { q: [1, 2] }`, "4:15", /must be a scalar/],
    [`${MOTION}run: { h: -1 }`, "4:11", /above 0/],
    [`${MOTION}version: 2`, "4:10", /version/],
    [`${MOTION}name: ../up`, "4:7", /file's name/],
    [`${MOTION}run:\n\th: 1`, "5:1", /spaces/],
    ["", "1:1", /states no problem/],
    [
      "variables: { x: 2 }\nparameters: { S: { shape: [2, 2], symmetric: true } }\nminimize: x'*S*x\nrun: { parameters: { S: [[1, 2], [3, 4]] } }",
      "4:1",
      /must be symmetric/,
    ],
    [
      "variables: [x]\nparameters: { a: 1, b: 1 }\nminimize: a*x + b\nrun: { parameters: { a: b, b: a } }",
      "4:25",
      /depends on itself/,
    ],
  ])("%j", (spec, place, words) => {
    const { message, location, remedy } = refusal(spec, { file: "my.yaml" });
    expect(message.split(": ")[0]).toBe(`my.yaml:${place}`);
    expect(message).toMatch(words);
    expect(message.split("\n").slice(1, 3)).toEqual([
      expect.stringContaining(location.lineText.replace("\t", " ")),
      expect.stringMatching(/\| +\^+$/),
    ]);
    expect(remedy.length).toBeGreaterThan(5);
  });
});

describe("a limit is named", () => {
  it.each([
    ["size", `${COST}minimize: s${" + s".repeat(600_000)}`, /2 MB/],
    ["brackets", `${COST}minimize: ${"(".repeat(201)}s${")".repeat(201)}`, /200/],
    ["a length", "variables: { x: 1e12 }\nminimize: sum(x)", /from 1 to/],
  ])("%s", (_, spec, words) => expect(refusal(spec).reason + refusal(spec).remedy).toMatch(words));
});
