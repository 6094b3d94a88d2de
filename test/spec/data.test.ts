import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { readDataFile } from "../../generator/spec/data.js";
import { looseEntry } from "../../generator/spec/document.js";
import { temporaryFolder } from "../support.js";

function read(name, text, rank) {
  const path = join(temporaryFolder(), name);
  writeFileSync(path, text);
  const data = readDataFile(path, rank, looseEntry(name, "test"));
  return rank === 2 ? data.map((row) => [...row]) : data;
}

it.each([
  ["a.csv", "1,2.5\n-3e2,4\n"],
  ["a.csv", '\uFEFFx,"y, z"\r\n1, 2.5\r\n\r\n"-3E+2",4'],
  ["a.tsv", "1\t2.5\n-300\t4\n"],
  ["a.txt", "   1    2.5 \n-300    4\n"],
  ["a.json", "[[1, 2.5], [-300, 4]]"],
])("%s holding %j is a matrix", (name, text) =>
  expect(read(name, text, 2)).toEqual([
    [1, 2.5],
    [-300, 4],
  ]),
);

it("one row or one column is a vector, and one cell a scalar", () => {
  expect([read("a.csv", "1,2,3", 1), read("a.csv", "y\n1\n2\n3\n", 1), read("a.csv", "7\n", 0)]).toEqual([
    [1, 2, 3],
    [1, 2, 3],
    7,
  ]);
});

it.each([
  ["1,2\n3\n", /a\.csv:2:1: This row has 1 cells/],
  ["1,2\n3,\n", /a\.csv:2:1: A cell of this row is empty/],
  ["1,2\n3,0x10\n", /a\.csv:2:3: "0x10" is not/],
  ["NaN,NaN\n3,4\n", /a\.csv:1:1: "NaN" is not/],
  [",\n3,4\n", /a\.csv:1:1: A cell of this row is empty/],
  ["1,5;2,5\n", /"5;2" is not/],
  ["x,y\n", /holds no numbers/],
])("%j is refused", (text, words) => expect(() => read("a.csv", text, 2)).toThrow(words));
