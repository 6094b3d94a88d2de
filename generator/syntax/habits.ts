// Remedies for notation from other languages and from print.

/** The remedy may use the groups of its pattern. */
type Habit = readonly [pattern: RegExp, remedy: string];

const FROM_LATEX = "LaTeX is not read.";
const HABITS: readonly Habit[] = [
  [/\\[dt]?frac\s*\{([^{}]*)\}\s*\{([^{}]*)\}/, `${FROM_LATEX} Write ($1)/($2).`],
  [/\\[dt]?frac/, `${FROM_LATEX} Write \\frac{a}{b} as (a)/(b).`],
  [/\\(?:cdot|times)/, `${FROM_LATEX} Multiply with *.`],
  [/\\sqrt\s*\{([^{}]*)\}/, `${FROM_LATEX} Write sqrt($1).`],
  [/\\(?:sum|Sigma)|∑/, "Write a sum as sum(f(i) for i in range(n))."],
  [/\\[a-zA-Z]{2,}|\$/, `${FROM_LATEX} Leave out \\ and $$, and use round brackets: sin(theta).`],
  [/\p{Cc}/u, `In double quotes, \\ starts an escape. ${FROM_LATEX} Write \\frac{a}{b} as (a)/(b).`],
  [/\\/, "To solve a linear system, write solve(A, b)."],
  [/\b(?:np|numpy|jnp|Math|math|torch|sp|sympy|scipy|std)(?:\.|::)(?:linalg\.)?pow(?:er)?\b/, "Write a power as a^b."],
  [/\b(?:np|numpy|jnp|Math|math|torch|sp|sympy|scipy)\.(?:pi|PI)\b/, "Built-in names take no prefix. Write pi."],
  [
    /\b(?:np|numpy|jnp|Math|math|torch|sp|sympy|scipy|std)(?:\.|::)(?:linalg\.)?(\w+)/,
    "Built-in names take no prefix. Write $1.",
  ],
  [/\.[TH]\b|\.'|⊤/, "Write the transpose as A'."],
  [/([\p{L}_][\p{L}\p{N}_]*)\.(\w+)\(/u, "There are no methods. Write $2($1, ...)."],
  [/[{}]/, "Group with round brackets, as in x^(n + 1), and index with square ones, as in x[i]."],
  [/&&?/, 'Write "and".'],
  [/\|\|[^|]+\|\||[‖∥]/, "Write a norm as norm(x)."],
  [/\|\|/, 'Write "or".'],
  [/\|/, "Write |x| as abs(x), or as norm(x) for an array."],
  [/√/, "Write a root as sqrt(x)."],
  [/[₀-₉]/, "Write an entry as x[0], counting from 0, or a name as x1."],
  [/[¼-¾⅐-⅞]/, "Write a fraction as (1/2)."],
  [/[⟨⟩]/, "Write an inner product as dot(a, b)."],
  [/[∂∇]/, "Derivatives are found for you. Write the function itself."],
  [/°/, "Angles are in radians. Multiply degrees by pi/180."],
  [/\?/, "Write a choice as where(condition, a, b)."],
  [/;/, "Leave it out. Write a matrix as a list of rows: [[1, 2], [3, 4]]."],
  [/["“”„]/, "Quotes belong around the whole formula, as a matching pair."],
  [/\ufffd/, "A character was lost when the file was saved. Type it again, and save the file as UTF-8."],
];

/** The remedy for the habit that puts a stray character at `place`. */
export function habitAt(text: string, place: number): string | undefined {
  const from = Math.max(place - 60, 0);
  const near = text.slice(from, place + 100);
  for (const [pattern, remedy] of HABITS) {
    for (const match of near.matchAll(new RegExp(pattern, `${pattern.flags}g`))) {
      const offset = place - from - match.index;
      if (offset >= 0 && offset < match[0].length) return match[0].replace(pattern, remedy);
    }
  }
  return undefined;
}

const FOREIGN_NAMES: readonly Habit[] = [
  [/^(?:pow|power)$/, "Write a power as a^b."],
  [/^(?:T|transpose)$/, "Write the transpose as A'."],
  [/^(.+)ᵀ(.+)$/, "Write $1'*$2."],
  [/^(.+)ᵀ$/, "Write $1'."],
  [/^(?:e|E)$/, "Write e^x as exp(x)."],
  [/^(?:PI|Pi)$/, "Write pi."],
  [/^(?:i|j|I)$/, "A loop declares its variable with for; the imaginary unit is im, and the identity eye(n)."],
  [/^arc((?:sin|cos|tan)h?2?)$/, "Write a$1."],
  [/^tr$/, "Write trace."],
  [/^log(10|2)$/, "Write log(x)/log($1)."],
  [/^(?:if|ifelse)$/, "Write a choice as where(condition, a, b)."],
  [/^(?:len|length|size|end)$/, 'Name the length under "sizes". The last of n entries is x[n - 1].'],
];

/** What someone who writes this undeclared name probably means, ending in a space; or nothing. */
export function habitOf(name: string): string {
  const [pattern, remedy] = FOREIGN_NAMES.find(([candidate]) => candidate.test(name)) ?? [];
  return pattern ? `${name.replace(pattern, remedy!)} ` : "";
}
