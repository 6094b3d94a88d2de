// The printed formulas are read back as a spec's, and their values are held against runs and differences.
import katex from "katex";
import { describe, expect, it } from "vitest";
import { stringify } from "yaml";
import { explanationOf } from "../../generator/explain/explanation.js";
import { conservedMomenta } from "../../generator/explain/symmetries.js";
import { withProblem } from "../../generator/pipeline.js";
import { render } from "../../generator/report/formats.js";
import { cotangent } from "../cli/support.js";
import { example, expectNear, flat, load } from "../support.js";

const explain = (spec) => withProblem(stringify(spec), "spec.yaml", explanationOf);

/** The equations of a section, as a function from named numbers to the values of their left sides. */
function formulasOf({ sections }, title, group = 0) {
  const blocks = sections.find((section) => section.title === title).blocks;
  const place = blocks.flatMap((block, at) => (block.equations && blocks[at - 1]?.paragraph !== "where" ? at : []))[
    group
  ];
  const sides = (block) => block.equations.map(({ text }) => text.split(" = "));
  const parts = blocks[place + 1]?.paragraph === "where" ? sides(blocks[place + 2]) : [];
  // JavaScript has no minus sign before a power.
  const script = (text) => text.replaceAll("^", "**").replace(/(^|\()-/g, "$1-1*");
  const body = `${parts.map(([name, text]) => `const ${name} = ${script(text)};`).join("")}
    return { ${sides(blocks[place]).map(([name, text]) => `"${name}": ${script(text)}`)} };`;
  return (values) => {
    const scope = { sin: Math.sin, cos: Math.cos, sqrt: Math.sqrt, exp: Math.exp, log: Math.log, ...values };
    return new Function(...Object.keys(scope), body)(...Object.values(scope));
  };
}

const slope = (f, at, name, h = 1e-5) =>
  (f({ ...at, [name]: at[name] + h }) - f({ ...at, [name]: at[name] - h })) / (2 * h);

describe("a Hamiltonian that is not separable, and depends on the time", () => {
  const spec = {
    coordinates: ["q"],
    momenta: ["p"],
    constants: { k: 0.3 },
    hamiltonian: "p^2/(2*(1 + q^2)) + q*sqrt(1 + q^2) + k*p*q*cos(t)",
    methods: ["verlet", "midpoint", "symplectic-euler", "taylor"],
  };
  const H = ({ q, p, t }) => (p * p) / (2 * (1 + q * q)) + q * Math.sqrt(1 + q * q) + 0.3 * p * q * Math.cos(t);
  const start = { q: 0.7, p: -0.4, t: 0.5, k: 0.3 };
  let document, module;
  const prepare = async () => ((document ??= explain(spec)), (module ??= await load(spec)));
  const after = (method, h, options) => {
    const run = module[method]({ initial: { q: start.q, p: start.p }, t: start.t, ...options });
    run.advanceTo(start.t + h);
    return { ...start, ...run.state, t: start.t + h };
  };
  const orderOf = (error) => Math.log2(Math.abs(error(0.02) / error(0.01)));

  it("has its equations, gradient and Hessian", async () => {
    await prepare();
    const [byQ, byP] = ["q", "p"].map((name) => (at) => slope(H, at, name));
    expectNear(formulasOf(document, "Hamilton's equations")(start), [H(start), byP(start), -byQ(start)], 1e-9);
    expectNear(formulasOf(document, "Gradient")(start), [byQ(start), byP(start)], 1e-9);
    const second = [slope(byQ, start, "q", 1e-3), slope(byQ, start, "p", 1e-3), slope(byP, start, "p", 1e-3)];
    expectNear(formulasOf(document, "Hessian")(start), second, 1e-5);
  });

  it("has Taylor coefficients and a generating function that leave an error of order 4", async () => {
    await prepare();
    const c = formulasOf(document, "Taylor coefficients")(start);
    for (const y of ["q", "p"]) {
      const series = (h) => start[y] + h * c[`c1(${y})`] + h ** 2 * c[`c2(${y})`] + h ** 3 * c[`c3(${y})`];
      expectNear(
        orderOf((h) => after("taylor", h)[y] - series(h)),
        4,
        0.15,
      );
    }
    const terms = formulasOf(document, "Discrete generating function");
    const error = (h) => {
      const S = (at) => flat(terms(at)).reduce((sum, term, k) => sum + term * h ** (k + 1), 0);
      const end = after("taylor", h);
      return start.q + slope(S, { ...start, p: end.p }, "p") - end.q;
    };
    expectNear(orderOf(error), 4, 0.15);
  });

  it.each([
    ["verlet", 0, [2], 5],
    ["midpoint", 1, [2], 5],
    ["symplecticEuler", 2, [1, 2], 4],
  ])("has the modified Hamiltonian whose motion %s follows", async (method, group, powers, order) => {
    await prepare();
    const terms = formulasOf(document, "Modified Hamiltonian", group);
    const error = (h) => {
      const modified = (at) => flat(terms(at)).reduce((sum, term, k) => sum + term * h ** powers[k], H(at));
      // The classical Runge-Kutta method, with slopes from extrapolated differences.
      const fine = (at, name) => (4 * slope(modified, at, name, 1e-3) - slope(modified, at, name, 2e-3)) / 3;
      const rate = (at) => [fine(at, "p"), -fine(at, "q")];
      const moved = (at, [q, p], by) => ({ ...at, q: at.q + by * q, p: at.p + by * p, t: at.t + by });
      let at = start;
      for (let step = 0, by = h / 8; step < 8; step++) {
        const a = rate(at);
        const b = rate(moved(at, a, by / 2));
        const c = rate(moved(at, b, by / 2));
        const d = rate(moved(at, c, by));
        at = moved(
          at,
          a.map((_, i) => (a[i] + 2 * b[i] + 2 * c[i] + d[i]) / 6),
          by,
        );
      }
      const end = after(method, h, { h });
      return Math.hypot(end.q - at.q, end.p - at.p);
    };
    expectNear(Math.log2(error(0.04) / error(0.02)), order, 0.3);
  });
});

it("the double pendulum has the textbook's equations", () => {
  const [m1, m2, l1, l2, g, θ1, θ2, ω1, ω2, a_θ1, a_θ2] = [2, 3, 0.5, 0.7, 9, 0.3, -0.8, 1.1, 0.6, 0.2, -1.3];
  const values = { m1, m2, l1, l2, g, θ1, θ2, ω1, ω2, a_θ1, a_θ2 };
  const [sin, cos] = [Math.sin(θ1 - θ2), Math.cos(θ1 - θ2)];
  const expected = [
    l1 * ((m1 + m2) * (l1 * a_θ1 + g * Math.sin(θ1)) + m2 * l2 * (a_θ2 * cos + ω2 ** 2 * sin)),
    m2 * l2 * (l2 * a_θ2 + l1 * (a_θ1 * cos - ω1 ** 2 * sin) + g * Math.sin(θ2)),
  ];
  const document = explain(example("double-pendulum", { methods: ["rk4"] }));
  expectNear(formulasOf(document, "Euler-Lagrange equations", 1)(values), expected, 1e-13);
});

it("a constraint adds its force to the equations", () => {
  const rod = { coordinates: ["x", "y"], constraints: ["x^2 + y^2 == 1"] };
  const at = { x: 0.6, y: -0.8, u: 0.4, v: 0.3, λ: 5, a_x: 1, a_y: 2 };
  const canonical = explain({ ...rod, momenta: ["u", "v"], hamiltonian: "(u^2 + v^2)/2 + y" });
  expectNear(formulasOf(canonical, "Hamilton's equations")(at), [-0.675, 0.4, 0.3, -6, 7], 1e-15);
  const lagrangian = explain({ ...rod, velocities: ["u", "v"], lagrangian: "(u^2 + v^2)/2 - y" });
  expectNear(formulasOf(lagrangian, "Euler-Lagrange equations", 1)(at), [7, -5], 1e-15);
});

it("a cost's Lagrangian is stationary at its optimum", () => {
  const document = explain({ variables: ["x", "y"], maximize: "3*x + 4*y", constraints: ["x^2 + y^2 <= 1"] });
  const at = { x: 0.6, y: 0.8, λ: 2.5 };
  expectNear(
    [0, 1].map((group) => formulasOf(document, "Constraints", group)(at)),
    [0, 0, 0],
    1e-15,
  );
  expectNear(formulasOf(document, "Constraints")({ x: 0, y: 0 }), -1, 0);
});

it("the gradient of a cost survives what nerdamer gets wrong", () => {
  const document = explain({ variables: ["x", "y"], minimize: "x*sqrt(1 + x^2) + x^-2*y + 1e-20*y^3" });
  const gradient = formulasOf(document, "Gradient");
  expectNear(gradient({ x: 2, y: 0 }), [4.0249223595, 0.25], 1e-10);
  expectNear(gradient({ x: 2, y: 1e10 })["df/dy"], 3.25, 1e-12);
});

describe("conserved momenta", () => {
  const plane = (hamiltonian, more) => ({ coordinates: ["x", "y"], momenta: ["px", "py"], hamiltonian, ...more });
  const found = (spec) => withProblem(stringify(spec), "spec.yaml", conservedMomenta).map(({ formula }) => formula);

  it.each([
    ["px^2 + py^2 + y", ["px"]],
    ["px^2 + py^2 - 1/sqrt(x^2 + y^2)", ["x*py - y*px"]],
    ["px^2 + py^2/3 + cos(x - 2*y)", ["2*px + py"]],
    ["px^2 + py^2 + x^2 + y^2 + 1e-15*x^3", []],
    ["px^2 + py^2 + y + where(x > 1000, x, 0)", []],
    ["px^2 + py^2 + x^2 + k*y^2", []],
  ])("of %s", (hamiltonian, expected) => {
    expect(found(plane(hamiltonian, { parameters: { k: 1 } }))).toEqual(expected);
  });

  it("are offered as invariants that a run keeps", async () => {
    const spec = example("outer-solar-system", { methods: ["verlet"], derivatives: [] });
    const formulas = found(spec);
    expect(formulas).toHaveLength(6);
    const run = (await load({ ...spec, invariants: { all: formulas } })).verlet();
    const first = run.invariants();
    run.advanceTo(5000);
    expectNear(run.invariants(), first, 1e-18);
  });
});

describe("formats", () => {
  it("the command prints tidy text", async () => {
    const { status, out } = await cotangent("explain", "specs/kepler.yaml");
    expect([status, out]).toEqual([0, expect.stringMatching(/It is separable[^]*dp\[0\]\/dt = -mu\*q\[0\]\/r\^3\n/)]);
    expect(out).toContain("q[0]*p[1] - q[1]*p[0] is in the spec's invariants");
  });

  it("keep users' text as text, and hold formulas that KaTeX accepts", async () => {
    const description = "</p><script>alert(1)</script> {{title}} `${x}` \\input{x} $$ \u001b[2J";
    const spec = { description, variables: ["θ_1", "_a", "größe"], minimize: "sin(θ_1)^2/_a + abs(größe)" };
    const document = explain(spec);
    const [text, markdown, latex, html] = await Promise.all(
      ["text", "markdown", "latex", "html"].map((format) => render(document, format)),
    );
    expect(text).toContain(description.replace("\u001b", " "));
    expect([html, markdown].filter((page) => page.includes("<script"))).toEqual([]);
    expect(html).toContain("&lt;script&gt;alert(1)&lt;/script&gt; {{title}}");
    expect(latex).toContain("\\textbackslash{}input\\{x\\} \\$\\$");
    const displays = markdown.split(/^\$\$$/m).filter((_, place) => place % 2 === 1);
    expect(displays).toHaveLength(3);
    for (const display of displays) katex.renderToString(display, { displayMode: true, strict: "ignore" });
  });
});
