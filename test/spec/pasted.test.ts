import { describe, expect, it } from "vitest";
import { load, refusal, sourceOf } from "../support.js";

const CLEAN = `variables: { x: { manifold: symplectic-stiefel, shape: [4, 2] }, v: 3, s: [] }
parameters:
  A: "[[1, 2, 0], [0, 1, 0], [3, 0, 1]]"
let: { r: "atan2(s, 2)" }
minimize: v'*A*v - 1.5e-3*s^2 + (1 + s^2)^-1/r + where(s <= 1, sum(x), s^12)
methods:
  - gradient-descent
derivatives: []
`;

describe("a spec gives the module of the clean one", () => {
  const clean = sourceOf(CLEAN);
  it.each([
    ["with a byte-order mark and CRLF", `\ufeff${CLEAN.replaceAll("\n", "\r\n")}`],
    ["with CR", CLEAN.replaceAll("\n", "\r")],
    ["with no-break spaces", CLEAN.replaceAll(" ", "\u00a0")],
    ["with curly quotes", CLEAN.replace(/"(.*?)"/g, "“$1”").replace("v'", "v’")],
    ["with single curly quotes and dashes", CLEAN.replace(/"(.*?)"/g, "‘$1’").replaceAll("-", "–")],
    ["with ids in other spellings", CLEAN.replace("symplectic-s", "Symplectic_S").replace("gradient-d", "GRADIENT_D")],
    [
      "with a formula from a paper",
      CLEAN.replace(/minimize.*/, "minimize: v′·A·v − 1.5e−3×s² + (1 + s²)⁻¹÷r + where(s ≤ 1, sum(x), s¹²)\u200b"),
    ],
  ])("%s", (_, text) => {
    expect(text).not.toBe(CLEAN);
    expect(sourceOf(text)).toBe(clean);
  });
});

it("keeps curly quotes that are part of a text", () => {
  const spec = '{ "description": "Known as: “flat”, here", "variables": ["x"], "minimize": "x^2" }';
  expect(sourceOf(spec)).toContain("Known as: “flat”, here");
});

it("reads a bullet as an item of a list, but as a product where it goes on with a formula", async () => {
  const { cost } = await load("variables:\n  • x\n  • y\nminimize: x^2\n  • y\n  – 1\nderivatives: []\n");
  expect(cost({ x: 3, y: 2 })).toBe(17);
});

it("reads a superscript as a power, and π as pi", async () => {
  const { cost } = await load({ variables: ["x"], minimize: "−x²/2³·π", derivatives: [] });
  expect(cost({ x: 4 })).toBe(-2 * Math.PI);
});

const COST = "sizes: { n: runtime }\nvariables: { x: n, s: [] }\nparameters: { A: { shape: [n, n] } }\nminimize: ";

it.each([
  ["s′²", "A prime on a real scalar"],
  ["x·x", "dot(a, b)"],
  ["x×x", "cross(a, b)"],
  ["trace(A²′)", "(A^2)'"],
  ["s/1.5×10⁻³", "divides or multiplies"],
  ["sin²(s)", "sin(x)^2"],
  ["np.sin(s)", "Write sin."],
  ["Math.sin(s)", "Write sin."],
  ["np.linalg.norm(x)", "Write norm."],
  ["Math.PI*s", "Write pi."],
  ["x.dot(x)", "dot(x, ...)"],
  ["x(1)", "write x[...], counting from 0"],
  ["x[n]", "the index n - 1"],
  ["x[-1]", "the index n - 1"],
  ["\\frac{s}{2}", "Write (s)/(2)."],
  ['"\\frac{s}{2}"', "(a)/(b)"],
  ["s^{2}", "round brackets"],
  ["x.T*x", "A'"],
  ["xᵀx", "x'*x"],
  ["2*|s|", "abs(x)"],
  ["pow(s, 2)", "a^b"],
  ["e^s", "exp(x)"],
  ["𝑠", 'Did you mean "s"'],
  ["1,5*s", "decimals with a point"],
  ["1.0D-3*s", "exponent with e"],
  ["s if s > 0 else 0", "where(condition, a, b)"],
  ["!cost s", "no tags"],
  ["s\nminimize: s", "the one on line 4"],
])("%j gets a hint", (formula, hint) => {
  const { message, location } = refusal(COST + formula);
  expect(message).toContain(hint);
  expect(location.line).toBeGreaterThan(3);
});

it.each([
  ["[1, 2]'*x[0:2]", `minimize: "[1, 2]'*x[0:2]"`],
  ["sum(x[0: 2])", 'minimize: "sum(x[0: 2])"'],
  ["- s^2", 'minimize: "- s^2"'],
  ["s\nlet: { r: atan2(s, 1), b: 2 }", 'let: { r: "atan2(s, 1)", b: 2 }'],
  ["s\nlet: { r: x[0] }", 'let: { r: "x[0]" }'],
  ["s\nlet: { f(a, b): a*b }", 'let: { "f(a, b)": a*b }'],
  ["s\nlet:\n  v: [i for i in range(n)]", '  v: "[i for i in range(n)]"'],
  ["s\nlet:\n\ta: 1", "  a: 1"],
])("YAML's trap in %j is shown with a line that works", (rest, mended) => {
  const { remedy, location } = refusal(COST + rest);
  expect(remedy.split("\n").at(-1)).toBe(mended);
  const lines = (COST + rest).split("\n").with(location.line - 1, mended);
  expect(sourceOf(`${lines.join("\n")}\nderivatives: []`)).toContain("export");
});
