// A worker of a sweep. It is given the module and the runtime's `reportsOn` as scripts, and then lists of jobs.
import { compileFunction } from "node:vm";
import { workerData } from "node:worker_threads";

const [, { module, driver, method, parameters }] = workerData;

function load(script) {
  const exported = {};
  compileFunction(script, ["exports"])(exported);
  return exported;
}

const [begin, { reportsOn }] = [load(module)[method], load(driver)];

export default (jobs) => reportsOn(begin, parameters, jobs);
