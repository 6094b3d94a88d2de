// A potential as a fast part and a slow rest.
import { directionalDerivatives } from "../../../calculus/forward.js";
import { gradient } from "../../../calculus/gradient.js";
import { vanishes } from "../../../calculus/identities.js";
import { degree } from "../../../calculus/structure.js";
import { additiveTerms } from "../../../calculus/terms.js";
import { addAll } from "../../../graph/arithmetic.js";
import { opposite } from "../../../graph/arrays.js";
import { Depends, STATE, type Node } from "../../../graph/node.js";
import { pairUp } from "../../../graph/rewrite.js";
import { halves, minus, plus, type Tuple } from "../../../graph/tuples.js";
import type { Entry } from "../../../spec/document.js";
import type { Dynamics, MethodRequest } from "../../../spec/problem.js";
import { code, object } from "../../code.js";
import { assign } from "../../kernel.js";
import { readShaped } from "../parts/parts.js";
import { keptMomenta, needsConstantMass, optionOf, OWN_FORM, type Stepping } from "../stepping.js";

function potentialTerms({ hamiltonian }: Dynamics): Node[] {
  return additiveTerms(hamiltonian!).filter(({ depends }) => (depends & STATE) === Depends.coordinate);
}

function springs(problem: Dynamics): Node[] {
  return potentialTerms(problem).filter((term) => degree(term, STATE) === 2 && !(term.depends & Depends.time));
}

export function needsFastPart(problem: Dynamics, request?: MethodRequest): string | undefined {
  return (
    needsConstantMass(problem) ??
    (optionOf(request, "fast") || springs(problem).length > 0
      ? undefined
      : 'the potential has no quadratic term to take as its fast part; name that part under "fast"')
  );
}

export class FastAndSlow {
  readonly q: Tuple;
  readonly p: Tuple;
  readonly velocities: Tuple;
  /** The two forces. */
  readonly fast: Tuple;
  readonly slow: Tuple;
  private readonly problem: Dynamics;

  /** With no `given` part, the quadratic terms are the fast one. */
  constructor(problem: Dynamics, request: MethodRequest, given: Entry | undefined) {
    const [[q, p], [velocities, forces]] = [halves(problem.variables), halves(problem.rates)];
    const potential = given ? readShaped(problem, request, given, []) : addAll(springs(problem));
    if (given && (potential.depends & STATE) !== Depends.coordinate)
      throw given.error(
        "The fast part must be a formula of the coordinates.",
        "Give the stiff terms of the potential.",
      );
    [this.problem, this.q, this.p, this.velocities] = [problem, q, p, velocities];
    const forceOf = (own: Node): Tuple => gradient(own, q).map(opposite);
    this.fast = forceOf(potential);
    // Where the other terms can be told apart, the slow force need not be a difference of large ones.
    const own = additiveTerms(potential);
    const others = forceOf(addAll(potentialTerms(problem).filter((term) => !own.includes(term))));
    this.slow = vanishes(minus(plus(others, this.fast), forces)) ? others : minus(forces, this.fast);
  }

  /** inv(M) times something like the momenta. */
  speedOf(momenta: Tuple): Node[] {
    return directionalDerivatives(this.velocities, pairUp(this.p, momenta));
  }

  /** The fast part's Hessian times something like the coordinates. */
  stiffness(direction: Tuple): Node[] {
    return directionalDerivatives(this.fast, pairUp(this.q, direction)).map(opposite);
  }

  /** What all methods on it share. */
  get stepping(): Pick<Stepping, "order" | "symmetric" | "keeps" | "againstPoincare" | "caution"> {
    const { problem, p, velocities, fast } = this;
    return {
      order: 2,
      symmetric: true,
      keeps: keptMomenta(problem, problem.rates, [...velocities, ...fast]),
      againstPoincare: OWN_FORM,
      caution: ({ storage }) => {
        const [probe, speed, pull] = ["probe", "speed", "pull"].map((label) => storage.blockLike(label, p));
        const velocity = this.speedOf(probe!.parts);
        const multiply = {
          name: "multiplyByStiffness",
          summary: "Writes inv(M)*probe to `speed`, and the Hessian of the fast part times that to `pull`.",
          steps: [assign([...speed!.parts, ...pull!.parts], [...velocity, ...this.stiffness(velocity)])],
          cold: true,
        };
        const arrays = Object.entries({ probe, speed, pull }).map(
          ([key, own]) => [key, code`w.${own!.whole}`] as const,
        );
        return code`(w, h) => resonanceOf(w, h, ${object({ multiply, ...Object.fromEntries(arrays) })})`;
      },
    };
  }
}
