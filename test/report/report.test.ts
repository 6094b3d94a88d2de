import { readFileSync, statSync } from "node:fs";
import { parseHTML } from "linkedom";
import { expect, it } from "vitest";
import { stringify } from "yaml";
import { Series, Track } from "../../generator/report/thinning.js";
import { cotangent, cotangentOn, project } from "../cli/support.js";
import { example, expectNear } from "../support.js";

async function reportOn(spec, flags = ["--no-verify"], terminal = {}) {
  const at = project({ "spec.yaml": stringify(spec) });
  const result = await cotangentOn(terminal, ["run", at("spec.yaml"), "--json", "--report", at("run.html"), ...flags]);
  const { document } = parseHTML(readFileSync(at("run.html"), "utf8"));
  const figures = [...document.querySelectorAll("figure")].map((each) => [each.querySelector("h3").textContent, each]);
  return { ...result, document, figures: Object.fromEntries(figures), bytes: statSync(at("run.html")).size };
}

/** The points of a figure's first line, read off the ticks of its linear axes as a person would. */
function pointsOf(figure) {
  const [toX, toY] = ["x", "y"].map((name, axis) => {
    const ticks = [...figure.querySelectorAll(`[aria-label="${name}-axis tick label"] text`)].map((tick) => [
      Number(tick.getAttribute("transform").match(/-?[\d.]+/g)[axis]),
      Number(tick.textContent),
    ]);
    const [[from, low], [to, high]] = [ticks[0], ticks.at(-1)];
    return (pixel) => low + ((pixel - from) * (high - low)) / (to - from);
  });
  const path = figure.querySelector('[aria-label="line"] path').getAttribute("d");
  return [...path.matchAll(/[ML]([\d.]+),([\d.]+)/g)].map(([, x, y]) => [toX(Number(x)), toY(Number(y))]);
}

it("thinning keeps one spike among many points", () => {
  const [series, track] = [new Series(), new Track(100)];
  for (let x = 0; x < 200_000; x++) {
    const y = x === 12_345 ? 7 : x === 154_321 ? -9 : Math.sin(x);
    series.add(x, y);
    track.add(Math.cos(x), y);
  }
  expect([series.points.length < 1500, track.points.length]).toEqual([true, 104]);
  expect(series.points.filter(([, y]) => Math.abs(y) > 1).flat()).toEqual([12_345, 7, 154_321, -9]);
  expect(new Set(track.points.map(([, y]) => y).filter((y) => Math.abs(y) > 1))).toEqual(new Set([7, -9]));
});

it("a million steps give a small page that shows the ellipse and the largest error", async () => {
  const { out, figures, bytes } = await reportOn(example("kepler", { invariants: {}, run: { to: 1000, h: 0.001 } }));
  const { steps, energyError } = JSON.parse(out);
  expect([steps, bytes < 2e6]).toEqual([1e6, true]);
  // The distances from the two foci add up to the major axis.
  const path = pointsOf(figures["Path of q"]);
  expectNear(
    path.map(([x, y]) => Math.hypot(x, y) + Math.hypot(x + 1.2, y)),
    path.map(() => 2),
    0.01,
  );
  expectNear(Math.max(...pointsOf(figures["Energy error"]).map(([, y]) => Math.abs(y))) / energyError, 1, 0.002);
  expect(Object.keys(figures)).toEqual(expect.arrayContaining(["q", "p", "Step sizes"]));
});

it("a Poincaré section lies on its circle, and users' text stays text", async () => {
  const hostile = `</h3></style></script><script>alert(1)</script><img src=x> {{title}} \${x} " onload="x`;
  const { figures, document } = await reportOn({
    description: hostile,
    coordinates: ["x", "y"],
    momenta: ["u", "v"],
    hamiltonian: "(u^2 + v^2 + 2*x^2 + y^2)/2",
    invariants: { height: "y" },
    events: { [hostile]: { when: "x", direction: "rising" } },
    initial: { x: 1, y: 0.5, u: 0, v: 0 },
    methods: ["taylor"],
    run: { to: 200 },
  });
  const points = pointsOf(figures[`Poincaré section: ${hostile}`]);
  expectNear(
    points.map(([y, v]) => Math.hypot(y, v)),
    new Array(45).fill(0.5),
    0.002,
  );
  expectNear(Math.min(...pointsOf(figures["Change of height"]).map(([, change]) => change)), -1, 0.005);
  expect(document.querySelector("header p").textContent).toBe(hostile);
  expect(document.querySelectorAll("script, img, [onload]")).toHaveLength(0);
});

it("a cost's page has its convergence, checks and formulas", async () => {
  const { status, figures, document } = await reportOn(example("rosenbrock"), []);
  const path = pointsOf(Object.entries(figures).find(([title]) => title.startsWith("Path"))[1]);
  expectNear([path[0], path.at(-1)], [-1.2, 1, 1, 1], 0.002);
  expect([status, figures.Cost.querySelector("figcaption").textContent]).toEqual([
    0,
    expect.stringMatching(/^From 24.2 to/),
  ]);
  expect(document.querySelector(".passed + td + td").textContent).toMatch(/^off by/);
  expect(document.querySelectorAll(".equation .katex").length).toBeGreaterThan(3);
});

it("an interrupted run and a failed one keep their page", async () => {
  const spec = { state: ["x"], field: { x: "x^2" }, initial: { x: 1 }, methods: ["taylor"], run: { to: 2 } };
  let calls = 0;
  const cut = await reportOn(spec, undefined, { catchInterrupt: () => () => ++calls > 5 });
  expectNear(pointsOf(cut.figures.x).at(-1)[0], JSON.parse(cut.out).t, 0.002);
  const failed = await reportOn(spec);
  expectNear(pointsOf(failed.figures.x).at(-1)[0], 1, 0.002);
  expect([cut.status, failed.status, failed.out]).toEqual([130, 1, ""]);
  expect(failed.document.querySelector("section").textContent).toContain(failed.error.split("\n").at(-2));
});

it("a page replaces no file of the user's", async () => {
  const at = project({ "index.html": "<p>mine</p>" });
  const { status } = await cotangent("run", "specs/kepler.yaml", "--report", at("index.html"));
  expect([status, readFileSync(at("index.html"), "utf8")]).toEqual([2, "<p>mine</p>"]);
});
