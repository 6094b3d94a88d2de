import type { Entry } from "./document.js";

export type Plain = string | Plain[] | { [key: string]: Plain };

/** What an entry holds, without its places. Written out again, it reads as the same entry. */
export function plainOf(entry: Entry): Plain {
  if (entry.isList) return entry.list().map(plainOf);
  return entry.isMap ? Object.fromEntries([...entry.map()].map(([key, value]) => [key, plainOf(value)])) : entry.text();
}
