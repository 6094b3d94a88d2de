// Specs past each limit, with what the refusal must say.
const cost = (formula: string, shape = "3", more = ""): string =>
  `variables: { x: ${shape} }\nminimize: ${formula}\n${more}\n`;
const motion = (methods: string, energy = "p^2/2 + cos(q)"): string =>
  `coordinates: [q]\nmomenta: [p]\nhamiltonian: ${energy}\nmethods: ${methods}\n`;
const lines = (count: number, line: (k: number) => string): string =>
  Array.from({ length: count }, (_, k) => line(k + 1)).join("\n");
const nested = (depth: number): string =>
  depth ? `{ method: composition, order: 4, base: ${nested(depth - 1)} }` : "verlet";

export const EXCESSES: Readonly<Record<string, readonly [text: () => string, reason: RegExp]>> = {
  "a spec of 3 MB": [() => `description: ${"a".repeat(3e6)}`, /limit of 2 MB/],
  "brackets in a formula": [() => cost(`${"(".repeat(9e5)}x${")".repeat(9e5)}`), /limit of 200/],
  "nested lists": [() => `let: ${"[".repeat(1e6)}${"]".repeat(1e6)}`, /limit of 200/],
  "nested maps": [() => `let: ${"{a: ".repeat(5e5)}`, /limit of 200/],
  "nested dashes": [() => `${"- ".repeat(1e6)}a`, /limit of 200/],
  "a fault on every line": [() => "]\n".repeat(1e6), /not valid YAML/],
  "an alias bomb": [
    () =>
      `a0: &a0 [1]\n${lines(
        30,
        (k) =>
          `a${k}: &a${k} [${Array(9)
            .fill(`*a${k - 1}`)
            .join()}]`,
      )}`,
    /Aliases repeat/,
  ],
  "many aliases": [() => cost("x", "[]", `constants: { a: &a 1, b: [${"*a, ".repeat(51_000)}1] }`), /Aliases repeat/],
  "a long alias": [
    () => cost("x", "[]", `let:\n  a: &a ${"x+".repeat(2e5)}x\n${lines(20_000, (k) => `  a${k}: *a`)}`),
    /Aliases repeat/,
  ],
  "a long cycle": [
    () => cost("a1", "[]", `let:\n${lines(20_000, (k) => `  a${k}: a${(k % 20_000) + 1} + x`)}`),
    /defined by itself/,
  ],
  "functions that double": [
    () =>
      cost(
        "f40(x)",
        "[]",
        `let:\n  f0(y): y\n${lines(40, (k) => `  f${k}(y): f${k - 1}(sin(y)) + f${k - 1}(cos(y))`)}`,
      ),
    /limit of 2000000 nodes/,
  ],
  "tables that double": [
    () => cost("x", "[]", `constants:\n  a0: [1, 2]\n${lines(40, (k) => `  a${k}: [a${k - 1}, a${k - 1}]`)}`),
    /limit of \d+ axes/,
  ],
  "tables that widen": [
    () =>
      cost(
        "x",
        "[]",
        `constants:\n  a0: [1, 2]\n${lines(
          5,
          (k) =>
            `  a${k}: [${Array(500)
              .fill(`a${k - 1}`)
              .join()}]`,
        )}`,
      ),
    /limit of \d+ entries/,
  ],
  "a long vector": [() => cost("sum(x)", "1e12"), /whole number from 1 to/],
  "a long range": [() => cost("sum(x*i for i in range(1e15))", "[]"), /limit of \d+/],
  "a wide matrix": [() => cost("sum(x)", "[100000, 100000]"), /limit of \d+ entries/],
  "a wide product": [() => cost("trace(sin(x*x') * sin(x*x'))", "1000000"), /limit of/],
  "a wide identity": [() => cost("x*det(eye(10000000))", "[]"), /limit of \d+ entries/],
  "a double sum": [() => cost("sum(sin(x*i + j) for i in range(1e8) for j in range(1e8))", "[]"), /operations/],
  "many axes": [() => cost("sum(x)", `[${Array(5000).fill(1).join()}]`), /limit of \d+ axes/],
  "a high order": [() => motion("[{ method: gauss, order: 1000 }]"), /"order" cannot be/],
  "a high Taylor order": [() => motion("[{ method: taylor, order: 1000000 }]"), /"order" cannot be/],
  "nested compositions": [() => motion(`[${nested(30)}]`), /limit|cannot be/],
  "many methods": [() => motion(`\n${lines(50_000, (k) => `  m${k}: verlet`)}`), /limit of \d+ methods/],
};
