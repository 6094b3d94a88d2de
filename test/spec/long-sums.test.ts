// A long sum that is written out becomes loops. In brackets, as short sums, the same terms stay as they are written.
import { expect, it } from "vitest";
import { uniformNumbers } from "../../templates/runtime/random.js";
import { expectNear, load, oneDegree, sourceOf, stateAt } from "../support.js";

const termsOf = (count, write) => Array.from({ length: count }, (_, k) => write(k));
const inBrackets = (terms) => `(${terms.slice(0, 300).join(" + ")}) + (${terms.slice(300).join(" + ")})`;

it("keeps its value and its derivatives, whatever its terms", async () => {
  const random = uniformNumbers(1);
  const [c, at] = [() => (4 * random() - 2).toFixed(3), () => Math.floor(8 * random())];
  const forms = [
    () => `${c()}*x[${at()}]*x[${at()}]`,
    (k) => `(x[${at()}] - ${c()})^${2 + (k % 2)}`,
    (k) => `where(x[0] > ${c()}, sqrt(x[1] + ${k}), ${c()}*s)`,
    () => `${c()}*large/(3 + sin(${c()}*s))`,
    () => `x[i]*cos(${c()} + i)`,
    () => `exp(im*${c()}*s)`,
    () => `sum(x[j]^2 for j in range(8))*${c()}`,
    () => "s^2",
    c,
  ];
  const terms = termsOf(520, (k) => forms[k % forms.length](k));
  const large = termsOf(8, (k) => `tanh(x[${k}]*s)`).join("*");
  const specWith = (sum) => ({
    variables: { x: 8, s: [] },
    let: { large, "f(i)": sum },
    minimize: "sum(real(f(i)*(1 + im)) for i in range(5))",
    methods: ["gradient-descent"],
    derivatives: ["gradient"],
    simd: false,
  });
  const [rolled, flat] = [await load(specWith(terms.join(" + "))), await load(specWith(inBrackets(terms)))];
  const point = { x: termsOf(8, (k) => Math.cos(k) + 0.6), s: 1.3 };
  expectNear([rolled.cost(point), rolled.gradient(point)], [flat.cost(point), flat.gradient(point)], 1e-10);
});

it("of 20,000 terms is ordinary input", async () => {
  // The cosines of evenly spread angles sum to 0, which leaves an oscillator. Shuffled, their partial sums stay small.
  const terms = termsOf(20_000, (k) => `cos(q + ${(2 * Math.PI * ((7919 * k) % 20_000)) / 20_000})`);
  const spec = oneDegree(`p^2/2 + q^2/2 - ${terms.join(" - ")}`, "taylor", { initial: { q: 1, p: 0 } });
  expectNear(stateAt((await load(spec)).method, 1), [Math.cos(1), -Math.sin(1)], 1e-11);
});

it("shows a diagonal mass matrix", () => {
  const kinetic = termsOf(600, (k) => `${1.5 + k}*v[${k}]^2/2`).join(" + ");
  const spec = {
    coordinates: { q: 600 },
    velocities: ["v"],
    lagrangian: `${kinetic} - sum(q.^4)`,
    methods: ["verlet"],
  };
  expect(sourceOf({ ...spec, derivatives: [] })).not.toContain("invertMatrix");
});
