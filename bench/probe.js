// One measurement for examples.ts, in a process that has done nothing else.
import { performance } from "node:perf_hooks";
import process from "node:process";
import { GCProfiler } from "node:v8";

const [kind, subject] = process.argv.slice(2);
const { url, method, sizes } = JSON.parse(subject);

const PROBES = {
  /** The seconds for the import and the first steps. */
  async start() {
    const started = performance.now();
    (await import(url))[method]().step(1000);
    return [(performance.now() - started) / 1000];
  },
  /** The collections once V8 has compiled the steps, and the number of steps. One double a step would fill the heap. */
  async garbage() {
    const members = method.endsWith("Batch") ? { members: [{}, {}] } : {};
    const run = (await import(url))[method]({ sizes, events: false, ...members });
    const [calls, count, start] = [20, 5000, { state: run.state, t: run.t }];
    // Not every example can go on for ever, so each call begins anew.
    const call = () => (run.set?.(start), run.step(count));
    for (let made = 0, end = performance.now() + 1000; made < calls * 5 && performance.now() < end; made++) call();
    globalThis.gc();
    const profiler = new GCProfiler();
    profiler.start();
    for (let made = 0; made < calls; made++) call();
    const { statistics } = profiler.stop();
    for (const { error } of run.members ?? []) if (error) throw error;
    return [statistics.length, calls * count];
  },
};

process.stdout.write(JSON.stringify(await PROBES[kind]()));
