// The example and the reports in Chromium, from CHROMIUM or the PATH. SCREENSHOTS names a folder to keep pictures in.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { cotangent, project } from "../cli/support.js";

const onPath = process.env.PATH.split(delimiter).flatMap((folder) =>
  ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)),
);
const executablePath = process.env.CHROMIUM ?? onPath.find((path) => existsSync(path));

let browser;
beforeAll(async () => {
  if (!executablePath) throw new Error("No Chromium is on the PATH. Install it, or set CHROMIUM to its path.");
  browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
});
afterAll(() => browser?.close());

/** A page, with what it has complained of and what it has asked for. */
async function open(options = {}) {
  const page = await browser.newPage({ viewport: { width: 1200, height: 900 }, ...options });
  const [complaints, requests] = [[], []];
  page.on("console", (message) => /error|warning/.test(message.type()) && complaints.push(message.text()));
  page.on("pageerror", (error) => complaints.push(error.message));
  page.on("request", (request) => requests.push(request.url()));
  onTestFinished(() => page.close());
  return { page, complaints, requests };
}

async function keepPicture(page, name) {
  if (process.env.SCREENSHOTS) await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`) });
}

describe("the example", () => {
  let server, address;
  beforeAll(async () => {
    const options = { env: { ...process.env, PORT: "0" }, stdio: ["ignore", "pipe", "inherit"] };
    server = spawn(process.execPath, ["--import", "tsx", "docs/example/serve.ts"], options);
    const [line] = await Promise.race([once(server.stdout, "data"), once(server, "exit")]);
    [address] = /http\S+/.exec(line);
  });
  afterAll(() => server?.kill());

  it("type-checks against the modules that it imports", () => {
    execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "docs/example"], { stdio: "inherit" });
  });

  it.each([
    ["SIMD", "default-src 'self' 'wasm-unsafe-eval' data:"],
    ["JavaScript", "default-src 'self' data:"],
  ])("runs in %s under the policy %s", async (backend, policy) => {
    const { page, complaints } = await open();
    await page.route(address, async (route) => {
      const response = await route.fetch();
      await route.fulfill({ response, headers: { ...response.headers(), "content-security-policy": policy } });
    });
    // The test calls for the frames, so that a slow machine shows the same.
    await page.addInitScript("requestAnimationFrame = (frame) => (globalThis.frame = frame)");
    await page.goto(address);
    const play = (from, to) => page.evaluate(`for (let now = ${from}; now <= ${to}; now += 400) frame(now)`);
    const errors = async () =>
      (await page.locator("[name=error]").allTextContents()).map((text) => Number(text.slice(6)));

    await play(0, 4000);
    const early = await errors();
    await play(4000, 40_000);
    const [gauss, pendulumByRk4, composition, planetsByRk4] = await errors();
    await keepPicture(page, `example-${backend}`);
    expect(await page.locator("[name=time]").allTextContents()).toEqual(["40 s", "1314 years"]);
    expect(await page.locator(".symplectic small").last().textContent()).toBe(backend);
    expect(gauss).toBeLessThan(Math.min(pendulumByRk4 / 10, 2e-4));
    expect(composition).toBeLessThan(Math.min(1.5 * early[2], 2e-5));
    expect(planetsByRk4).toBeGreaterThan(8 * early[3]);
    const inks = await page
      .locator("canvas")
      .evaluateAll((all) =>
        all.map(
          (canvas) =>
            canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.filter(Boolean).length,
        ),
      );
    expect(Math.min(...inks)).toBeGreaterThan(4000);

    await page.getByText("Pause").first().click();
    await page.locator("select").last().selectOption("100");
    await play(40_000, 44_000);
    expect(await page.locator("[name=time]").allTextContents()).toEqual(["40 s", "131 years"]);
    expect((await errors())[2]).toBeLessThan(composition / 10);
    expect(complaints).toEqual([]);
  });
});

it.each([
  ["motion", ["run", "specs/outer-solar-system.yaml", "--method", "verlet"], 7, true],
  ["cost", ["run", "specs/nonnegative-pca.yaml"], 4, true],
  ["comparison", ["compare", "specs/lorenz.yaml", "--to", "1", "--budget", "8"], 1, false],
])(
  "the page of a %s shows its plots and formulas offline, on a desk and on a phone",
  async (name, args, plots, hasFormulas) => {
    const path = project()("page.html");
    expect(await cotangent(...args, "--report", path)).toMatchObject({ status: 0 });
    for (const [width, colorScheme] of [
      [1200, "light"],
      [390, "dark"],
    ]) {
      const { page, complaints, requests } = await open({
        viewport: { width, height: 1400 },
        colorScheme,
        offline: true,
      });
      await page.goto(pathToFileURL(path).href);
      await keepPicture(page, `${name}-${width}`);
      const shown = await page.evaluate(async () => ({
        fonts: [...(await document.fonts.ready)].filter(({ status }) => status === "loaded").length,
        width: document.documentElement.scrollWidth,
        lines: [...document.querySelectorAll("figure")].map(
          (each) => each.querySelector('[aria-label="line"]:last-of-type').getBBox().width,
        ),
      }));
      expect([shown.width, shown.lines.length, shown.fonts > 0]).toEqual([width, plots, hasFormulas]);
      expect(Math.min(...shown.lines)).toBeGreaterThan(5);
      expect([complaints, requests.filter((url) => !url.startsWith("data:"))]).toEqual([[], [page.url()]]);
    }
  },
);
