// Runs each system by two methods, in step with the clock.
import { COLORS, drawBodies, drawErrors } from "./draw.js";
import { SYSTEMS, type Motion, type Point, type System } from "./systems.js";

const [TRAIL_POINTS, CHART_POINTS] = [920, 400];

class Runner {
  readonly color: string;
  /** The largest error in each stretch of time. */
  errors: Point[] = [];
  private stretch: number;
  private readonly system: System;
  private readonly figure: Element;
  private readonly motion: Motion;
  private readonly firstEnergy: number;
  private readonly trail: Point[][];
  private largest = 0;
  private hasFailed = false;

  constructor(system: System, section: Element, method: "symplectic" | "rk4", h: number) {
    [this.system, this.figure, this.color] = [system, section.querySelector(`.${method}`)!, COLORS[method]];
    this.motion = system.begin(method, h);
    [this.firstEnergy, this.trail, this.stretch] = [
      this.motion.run.energy(),
      [this.motion.bodies()],
      system.speed / 20,
    ];
    this.figure.querySelector("b")!.textContent = method === "rk4" ? method : system.method;
    this.figure.querySelector("small")!.textContent = this.motion.run.backend === "simd" ? "SIMD" : "JavaScript";
  }

  private record(t: number, error: number): void {
    const last = this.errors.at(-1);
    if (last && Math.floor(last[0] / this.stretch) === Math.floor(t / this.stretch))
      this.errors[this.errors.length - 1] = [t, Math.max(last[1], error)];
    else this.errors.push([t, error]);
    if (this.errors.length <= CHART_POINTS) return;
    this.stretch *= 2;
    for (const point of this.errors.splice(0)) this.record(...point);
  }

  /** Any time may be asked for: the method keeps to its own even steps, and so keeps its energy. */
  advanceTo(t: number): void {
    const { run, bodies } = this.motion;
    try {
      if (!this.hasFailed) run.advanceTo(t);
    } catch {
      this.hasFailed = true;
    }
    const error = this.system.errorOf(run.energy(), this.firstEnergy);
    this.largest = Math.max(this.largest, error);
    this.record(run.t, error);
    if (this.trail.push(bodies()) > TRAIL_POINTS) this.trail.shift();
  }

  draw(): void {
    drawBodies(this.figure.querySelector("canvas")!, this.system, this.trail, this.color);
    this.figure.querySelector("output")!.value = this.hasFailed
      ? "a step failed"
      : `up to ${this.largest.toExponential(1)}`;
  }
}

/** Adds the system's section to the page, and returns what moves it on by some seconds. */
function mount(system: System): (seconds: number) => void {
  const section = document.importNode(document.querySelector("template")!.content.firstElementChild!, true);
  const find = <Found extends Element>(selector: string): Found => section.querySelector<Found>(selector)!;
  document.body.append(section);
  find("h2").textContent = system.title;
  find(".chart figcaption").textContent = system.errorLabel;
  const [select, pause] = [find<HTMLSelectElement>("select"), find("[name=pause]")];
  select.append(...system.steps.map((h, place) => new Option(`${h} ${system.unit}`, String(h), false, place === 1)));

  let [t, shown, isPaused, runners] = [0, 0, false, [] as Runner[]];
  const restart = (): void => {
    [t, shown] = [0, 0];
    runners = (["symplectic", "rk4"] as const).map(
      (method) => new Runner(system, section, method, Number(select.value)),
    );
  };
  select.addEventListener("change", restart);
  find("[name=restart]").addEventListener("click", restart);
  pause.addEventListener("click", () => {
    isPaused = !isPaused;
    pause.textContent = isPaused ? "Resume" : "Pause";
  });
  restart();

  return (seconds) => {
    if (!isPaused) t += seconds * system.speed;
    while (shown + system.spacing <= t) {
      shown += system.spacing;
      for (const runner of runners) runner.advanceTo(shown);
    }
    for (const runner of runners) runner.draw();
    drawErrors(find(".chart canvas"), system, shown, runners);
    find<HTMLOutputElement>("[name=time]").value = system.timeLabel(shown);
  };
}

const movers = SYSTEMS.map(mount);
let before: number | undefined;
requestAnimationFrame(function frame(now) {
  // A tab that was hidden goes on from where it was.
  const seconds = Math.min((now - (before ?? now)) / 1000, 0.5);
  before = now;
  for (const move of movers) move(seconds);
  requestAnimationFrame(frame);
});
