// The structure found in a problem, and its derivations.
import { printShape } from "../graph/print.js";
import type { Node } from "../graph/node.js";
import { IDS, objectionTo } from "../methods/catalogue.js";
import { chooseMethod } from "../methods/choose.js";
import { designModule, type Design } from "../methods/design.js";
import type { Document, Section } from "../report/document.js";
import { isGeometry, type Problem } from "../spec/problem.js";
import { costSections, costStructure } from "./cost.js";
import { motionSections, motionStructure } from "./motion.js";

const [MOST_STATED, LONGEST_STATED] = [40, 2000];

function problemSection({ statement, variables, parameters }: Problem): Section {
  const list = (nodes: readonly Node[]): string =>
    nodes
      .slice(0, MOST_STATED)
      .map(({ name, shape }) => (shape.length > 0 ? `${name} of shape ${printShape(shape)}` : name))
      .join(", ") + (nodes.length > MOST_STATED ? ", ..." : "");
  const lines = statement
    .slice(0, MOST_STATED)
    .map((line) => (line.length > LONGEST_STATED ? `${line.slice(0, LONGEST_STATED)} ...` : line));
  const paragraph = `Variables: ${list(variables)}.${parameters.length > 0 ? ` Parameters: ${list(parameters.map(({ node }) => node))}.` : ""}`;
  const code = [...lines, ...(statement.length > lines.length ? ["..."] : [])].join("\n");
  return { title: "Problem", blocks: [...(code ? [{ code }] : []), { paragraph }] };
}

function methodsSection(problem: Problem, { plans, explanation }: Design): Section {
  const fitting = IDS.filter((id) => objectionTo(problem, id) === undefined);
  const isTimed = problem.kind === "cost" && problem.movesWithTime;
  const pick = explanation ?? `With no "methods" key: ${chooseMethod(problem).explanation}`;
  return {
    title: "Methods",
    blocks: [
      { list: plans.map(({ name, comment }) => `${name}: ${comment}`) },
      { paragraph: pick },
      { paragraph: `These fit: ${fitting.join(", ")}.${isTimed ? "" : ' "cotangent compare" finds the quickest.'}` },
    ],
  };
}

export function derivationsOf(problem: Problem, { plans }: Design): Section[] {
  const facts = problem.kind === "cost" ? costStructure(problem) : motionStructure(problem);
  return [
    problemSection(problem),
    { title: "Structure", blocks: [{ list: facts }] },
    ...(problem.kind === "cost" ? costSections(problem) : motionSections(problem, plans)),
  ];
}

export function explanationOf(problem: Problem): Document {
  const design = designModule(problem);
  const sections = [
    ...derivationsOf(problem, design),
    ...(isGeometry(problem) ? [] : [methodsSection(problem, design)]),
  ];
  return { title: problem.name, summary: problem.description, sections };
}
