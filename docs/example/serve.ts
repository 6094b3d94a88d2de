// Generates two of the example specs with other methods, and serves the page. PORT=0 takes any free port.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { context } from "esbuild";
import { parse } from "yaml";
import { generate, VerificationError, type SpecObject } from "../../generator/index.js";

const folder = fileURLToPath(new URL(".", import.meta.url));
mkdirSync(join(folder, "generated"), { recursive: true });

for (const [name, method] of [
  ["double-pendulum", "gauss"],
  ["outer-solar-system", "composition"],
] as const) {
  const file = join(folder, `../../specs/${name}.yaml`);
  const spec = parse(readFileSync(file, "utf8")) as SpecObject;
  const methods = { symplectic: { method, order: 4 }, rk4: "rk4" } as const;
  const { source, ok, checks } = generate({ ...spec, methods, derivatives: [] }, { file });
  if (!ok) throw new VerificationError(checks);
  writeFileSync(join(folder, `generated/${name}.ts`), source);
}

const bundler = await context({
  entryPoints: [join(folder, "main.ts")],
  outdir: folder,
  bundle: true,
  format: "esm",
  write: false,
});
const wanted = process.env.PORT === undefined ? {} : { port: Number(process.env.PORT) };
const { port } = await bundler.serve({ servedir: folder, host: "127.0.0.1", ...wanted });
console.log(`Open http://127.0.0.1:${port}/ in a browser. Ctrl-C ends the server.`);
