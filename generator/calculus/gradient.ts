// Reverse mode. A node's adjoint has the node's own free indices, so loops need no tape: what an inner loop adds to an
// outer value is a sum, and what it adds to an array is a term of that array.
import { addAll, multiply } from "../graph/arithmetic.js";
import { array, entrywise, innerProduct, read, sumOver, tabulateTerms, termsOf, type Term } from "../graph/arrays.js";
import { all, compare, indicator, not, or, where } from "../graph/conditions.js";
import { equationOf } from "../graph/implicit.js";
import { contract, outerProduct, transpose } from "../graph/matrices.js";
import { Depends, freeOf, input, isArray, named, ONE, reachable, ZERO, type Node } from "../graph/node.js";
import { choice, partials } from "../graph/operations.js";
import { pairUp, replace } from "../graph/rewrite.js";
import { dependents } from "./forward.js";
import { matrixRuleOf } from "./matrix-rules.js";

/**
 * Conditions that all hold wherever an adjoint counts. They travel beside it, because multiplying by zero would not
 * remove the NaN of a branch that is not taken.
 */
type Guard = readonly Node[];

interface Share extends Term {
  readonly guard: Guard;
}

function guarded(guard: Guard, value: Node): Node {
  return where(all(guard), value, ZERO);
}

/** The sum of the shares, and a guard that holds wherever any of theirs does. */
function collect(node: Node, shares: readonly Share[]): { guard: Guard; adjoint: Node } {
  const common = (shares[0]?.guard ?? []).filter((test) => shares.every((share) => share.guard.includes(test)));
  const rests = shares.map((share) => share.guard.filter((test) => !common.includes(test)));
  const any = [...new Set(rests.map(all))].reduce((either, test) => or(either, test), ZERO);
  const terms = shares.map((share, place) => ({ ...share, value: guarded(rests[place]!, share.value) }));
  return {
    guard: any === ONE || any === ZERO ? common : [...common, any],
    adjoint: isArray(node) ? array(node.shape, terms) : addAll(terms.map((term) => sumOver(term.loops, term.value))),
  };
}

/** The derivatives of a scalar by each input, each with its input's shape. */
export function gradient(output: Node, inputs: readonly Node[]): Node[] {
  const nodes = reachable([output]);
  const active = dependents(nodes, inputs);
  const shares = new Map<Node, Share[]>();

  /** Adds `value`, at every point of `domain`, to the adjoint of `target` at `position`. */
  const give = (target: Node, position: readonly Node[], value: Node, guard: Guard, domain: readonly Node[]): void => {
    if (!active.has(target) || value === ZERO) return;
    const loops = domain.filter((index) => !target.free.includes(index));
    const inner = guard.filter((test) => test.free.some((index) => loops.includes(index)));
    const outer = guard.filter((test) => !inner.includes(test));
    if (inner.length > 0 && !isArray(target) && target.op !== "input" && target.op !== "read") {
      outer.push(compare("less", ZERO, sumOver(loops, indicator(all(inner)))));
    }
    if (!shares.has(target)) shares.set(target, []);
    shares.get(target)!.push({ loops, position, value: guarded(inner, value), guard: outer });
  };

  const giveArray = (target: Node, share: Node, guard: Guard, user: Node): void => {
    for (const term of tabulateTerms(share.shape, [user], (at) => read(share, at))) {
      give(target, term.position, term.value, guard, freeOf([user, ...term.loops]));
    }
  };

  const passOn = (node: Node, adjoint: Node, guard: Guard): void => {
    const [a, b] = node.args as [Node, Node];
    const [picked, rule] = [choice(node), matrixRuleOf(node)];
    if (picked) {
      give(picked[1], [], adjoint, [...guard, picked[0]], node.free);
      give(picked[2], [], adjoint, [...guard, not(picked[0])], node.free);
    } else if (node.op === "read") give(a, node.args.slice(1), adjoint, guard, node.free);
    else if (node.op === "sum") give(a, [], adjoint, guard, a.free);
    else if (node.op === "array") {
      for (const { loops, position, value } of termsOf(node)) {
        if (active.has(value)) give(value, [], read(adjoint, position), guard, freeOf([node, ...loops]));
      }
    } else if (node.op === "product") {
      // C = A*B' gives A the adjoint C*B, and B the adjoint C'*A.
      for (const [place, operand] of node.args.entries()) {
        if (!active.has(operand)) continue;
        const [own, factor] = place === 0 ? [adjoint, b] : [transpose(adjoint), a];
        const share = factor.shape.length === 1 ? outerProduct(own, factor) : contract(own, transpose(factor));
        giveArray(operand, share, guard, node);
      }
    } else if (rule) {
      for (const [target, share] of rule.reverse(adjoint))
        if (active.has(target)) giveArray(target, share(), guard, node);
    } else if (node.op === "root") {
      const { known, unknown, knownChange, change } = equationOf(node);
      const weights = input("weights", Depends.other, { shape: node.shape });
      const share = gradient(innerProduct(weights, change), [knownChange]);
      giveArray(a, replace(share, pairUp([known, unknown, weights], [a, node, adjoint]))[0]!, guard, node);
    } else {
      partials(node).forEach((partial, place) => {
        if (active.has(node.args[place]!)) give(node.args[place]!, [], multiply(adjoint, partial), guard, node.free);
      });
    }
  };

  give(output, [], ONE, [], []);
  for (const node of nodes.toReversed()) {
    if (!shares.has(node) || node.op === "input") continue;
    const { guard, adjoint } = collect(node, shares.get(node)!);
    passOn(node, node.name === undefined ? adjoint : named(adjoint, `d_${node.name}`), guard);
  }
  return inputs.map((node) => {
    const { guard, adjoint } = collect(node, shares.get(node) ?? []);
    return guard.length === 0 ? adjoint : entrywise([adjoint], (entry) => guarded(guard, entry));
  });
}
