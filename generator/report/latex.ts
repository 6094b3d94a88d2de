// A document as a LaTeX article.
import type { Block, Document, Equation } from "./document.js";

const LOWER =
  "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi - pi rho varsigma sigma tau upsilon varphi chi psi omega".split(
    " ",
  );
const UPPER = "- - Gamma Delta - - - Theta - - Lambda - - Xi - Pi - - Sigma - Upsilon Phi - Psi Omega".split(" ");

/** The command for each Greek letter that has one. */
export const GREEK: ReadonlyMap<string, string> = new Map(
  [
    ...LOWER.map((name, place) => [String.fromCharCode(0x3b1 + place), name] as const),
    ...UPPER.map((name, place) => [String.fromCharCode(0x391 + place), name] as const),
    ...Object.entries({ µ: "mu", ϕ: "phi", ϵ: "epsilon", ϑ: "vartheta" }),
  ].filter(([, name]) => name !== "-"),
);

const SPECIAL: Readonly<Record<string, string>> = {
  "\\": "\\textbackslash{}",
  "^": "\\textasciicircum{}",
  "~": "\\textasciitilde{}",
  "<": "\\textless{}",
  ">": "\\textgreater{}",
  "|": "\\textbar{}",
  "`": "\\textasciigrave{}",
  "[": "{[}",
  "−": "\\ensuremath{-}",
};

function escaped(text: string): string {
  const special = (letter: string): string =>
    SPECIAL[letter] ??
    (GREEK.has(letter) ? `\\ensuremath{\\${GREEK.get(letter)}}` : /[#$%&_{}]/.test(letter) ? `\\${letter}` : letter);
  return text.replace(/\p{Cc}/gu, " ").replace(/[^\w ]|_/gu, special);
}

/** About what a line holds, in symbols. A fraction counts as its longer half. */
const LINE = 62;

function widthOf(latex: string): number {
  const symbols = latex
    .replace(/\\left|\\right|\\,/g, "")
    .replace(/\\[a-z]+/gi, "x")
    .replace(/[{}_^ ]/g, "").length;
  return latex.includes("\\frac") ? 0.7 * symbols : symbols;
}

/** The rows of an `aligned` environment. */
export function alignedRows(equations: readonly Equation[]): string {
  const rows = equations.flatMap(({ latex: [left, ...pieces] }) => {
    const lines = [`${left} &`];
    let width = 0;
    for (const piece of pieces) {
      if (width > 0 && width + widthOf(piece) > LINE) [width, lines[lines.length]] = [0, "&\\quad {}"];
      lines[lines.length - 1] += ` ${piece}`;
      width += widthOf(piece) + 1;
    }
    return lines;
  });
  return rows.join(" \\\\\n");
}

function blockLatex(block: Block): string {
  const within = (name: string, body: string): string => `\\begin{${name}}\n${body}\n\\end{${name}}`;
  if ("paragraph" in block) return escaped(block.paragraph);
  if ("list" in block) return within("itemize", block.list.map((item) => `\\item ${escaped(item)}`).join("\n"));
  if ("equations" in block)
    return block.equations.map((each) => `\\fitted{${within("aligned", alignedRows([each]))}}`).join("\n");
  // Not verbatim, which a user's text could close.
  const lines =
    "code" in block
      ? block.code.trimEnd().split("\n")
      : "table" in block
        ? block.table.map((row) => row.join("  "))
        : [];
  const kept = lines.map(
    (line) => `\\mbox{}${escaped(line).replace(/^ +/, (indent) => "~".repeat(indent.length))}\\par`,
  );
  return within("flushleft", `\\ttfamily\\small\\setlength{\\parskip}{0pt}\n${kept.join("\n")}`);
}

/** An equation that cannot break, such as one long fraction, shrinks to the page's width. */
const FITTED = String.raw`\newcommand{\fitted}[1]{\par\sbox0{$\qquad #1$}\ifdim\wd0>\linewidth\resizebox{\linewidth}{!}{\usebox0}\else\usebox0\fi\par}`;

export function asLatex({ title, summary, sections }: Document): string {
  const parts = [
    "\\documentclass{article}\n\\usepackage[margin=2cm]{geometry}\n\\usepackage{amsmath,graphicx}\n\\setlength{\\parindent}{0pt}\n\\setlength{\\parskip}{1ex}",
    FITTED,
    `\\begin{document}\n\\section*{${escaped(title)}}`,
    ...(summary ? [escaped(summary)] : []),
    ...sections.flatMap((section) => [`\\subsection*{${escaped(section.title)}}`, ...section.blocks.map(blockLatex)]),
    "\\end{document}\n",
  ];
  return parts.join("\n\n");
}
