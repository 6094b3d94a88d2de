// Signs as papers and word processors set them, and what they stand for.

/** Each is one UTF-16 unit, as its plain sign is, so places in the text stay as they are. */
const LOOK_ALIKES: Readonly<Record<string, string>> = {
  "-": "−–—‐‑‒﹣－",
  "+": "＋",
  "*": "×·⋅∙•∗＊",
  "/": "÷∕⁄／",
  "^": "ˆ＾",
  "'": "′ʹʼ’‘´†",
  "(": "（",
  ")": "）",
  ",": "，",
  " ": "\u00ad\u200b\u2060\u2061",
};
const PLAIN = new Map(Object.entries(LOOK_ALIKES).flatMap(([plain, all]) => [...all].map((sign) => [sign, plain])));
const LOOK_ALIKE = new RegExp(`[${[...PLAIN.keys()].join("")}]`, "g");

const RELATIONS: Readonly<Record<string, string>> = { "≤": "<=", "⩽": "<=", "≥": ">=", "⩾": ">=", "≠": "!=" };
const SUPERSCRIPT = "[⁺⁻]?[⁰¹²³⁴-⁹]+";
/** The signs that take more characters when they are spelled out. */
export const SHORTHAND = `${SUPERSCRIPT}|[${Object.keys(RELATIONS).join("")}]`;

export function withPlainSigns(text: string): string {
  return text.replace(LOOK_ALIKE, (sign) => PLAIN.get(sign)!);
}

/** ≤ gives <=, and ⁻¹ gives ^-1. */
export function spellOut(shorthand: string): string {
  return RELATIONS[shorthand] ?? `^${withPlainSigns(shorthand.normalize("NFKC"))}`;
}

/** A formula on one line, as it would be typed. */
export function plainSpelling(formula: string): string {
  return withPlainSigns(formula).replace(new RegExp(SHORTHAND, "g"), spellOut).trim().replace(/\s+/g, " ");
}
