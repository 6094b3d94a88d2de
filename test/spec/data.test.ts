import { truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { readDataFile } from "../../generator/spec/data.js";
import { looseEntry } from "../../generator/spec/document.js";
import { temporaryFolder } from "../support.js";

const plain = (data) => (typeof data === "number" ? data : Array.from(data, plain));

function read(name, content, rank, { lengths, columns, isComplex } = {}) {
  const path = join(temporaryFolder(), name);
  writeFileSync(path, content);
  const selection = { lengths, columns: columns?.map((column) => looseEntry(column, "test")) };
  return plain(readDataFile(path, rank, looseEntry(name, "test"), isComplex, selection));
}

const MATRIX = [
  [1, 2.5],
  [-300, 4],
];

describe("a table", () => {
  it.each([
    ["plain", "1,2.5\n-3e2,4\n"],
    ["with a mark, quotes and CRLF", '\uFEFFx,"y, z"\r\n1, 2.5\r\n\r\n"-3E+2",4'],
    ["with tabs", "1\t2.5\n-300\t4\n"],
    ["with spaces", "   1    2.5 \n-300    4\n"],
    ["with a title and blank rows", "Run 7 of 2024,,\n,,\nx,y,\n1,2.5,\n,,\n-300,4,\n\n"],
    ["with semicolons and decimal commas", "Höhe;Weg\n1;2,5\n-300;4,0\n"],
    ["with tabs and decimal commas", "1,0\t2,5\n-300\t4\n"],
    ["with spaces and decimal commas", "1,0 2,5\n-300,0 4,0\n"],
    ["from Fortran", " 1.0D0  0.25d+01\n-3.0D+2 4000.0D-3\n"],
    ["with comments", "# x y\n1 2.5\n% half way\n-300 4\n"],
    ["that names its delimiter", "sep=;\n1;2,5\n−300;4\r"],
    ["with a header of two lines", '"x\n(m)",y\n1,2.5\n-300,4\n'],
    ["beside empty columns", ",x,y\n,1,2.5\n,-300,4\n"],
    ["in UTF-16", Buffer.from("\uFEFFx\ty\r\n1\t2.5\r\n-300\t4\r\n", "utf16le")],
    ["in Windows-1252", Buffer.from("µ;°C\n1;2,5\n-300;4\n", "latin1")],
  ])("%s is read", (_, content) => expect(read("a.csv", content, 2)).toEqual(MATRIX));

  it("of one row or one column is a vector, and one cell a scalar", () => {
    const vectors = ["1,2,3", "y\n1\n2\n3\n", 'Title\n""\ny\n1\n2\n3', "y\n１\n2\n3"];
    expect(vectors.map((text) => read("a.csv", text, 1))).toEqual(vectors.map(() => [1, 2, 3]));
    expect(read("a.csv", "7\n", 0)).toBe(7);
  });

  it.each([
    ["1,2\n3\n", /a\.csv:2:1: This row has 1 cells/],
    ["1,2\n3,\n", /a\.csv:2:3: A cell of this row is empty/],
    [",2\n3,4\n", /a\.csv:1:1: A cell of this row is empty/],
    ['y\n1\n""\n3\n', /a\.csv:3:1: A cell of this row is empty/],
    ["1,2\n3,0x10\n", /a\.csv:2:3: "0x10" is not/],
    ["NaN,NaN\n3,4\n", /a\.csv:1:1: "NaN" is not/],
    ["x,y\n#N/A,2\n3,4\n", /a\.csv:2:1: "#N\/A" is not/],
    ["1,2\n3,1e999\n", /"1e999" is not a finite/],
    ["1,2\n3,4\nTotal,6\n", /a\.csv:3:1: "Total" is not/],
    ['1,"2\n3,4\n', /a\.csv:1:3: A quote is not closed/],
    ["x,y\n1,5,2,5\n", /a\.csv:2:1: This row has 4 cells, but the header has 2/],
    ["1.234;5\n2.500;6\n", /a\.csv:1:1: In "1.234" the "." may be a decimal mark, or stand between thousands/],
    ['"1,234",5.5\n', /both points and commas/],
    [",x,y\n0,1,2\n1,3,4\n", /a\.csv:1:1: The first column has no header/],
    ["0,1,2\n0.5,1.5,2.5\n", /a\.csv:1:1: This row may number the columns/],
    [`${"1,2,\n".repeat(300)}1,2,3\n`, /a\.csv:301:1: This row has a cell in a column that the rows above leave empty/],
    ["x,y\n", /holds no numbers/],
    [Buffer.from([0x50, 0x4b, 3, 4, 0, 0, 0, 0]), /is not text/],
  ])("is refused (%#)", (content, words) => expect(() => read("a.csv", content, 2)).toThrow(words));

  it("of the wrong shape is refused by line", () => {
    const text = "x,y\n1,2\n\n3,4\n5,6\n";
    expect(() => read("a.csv", text, 2, { lengths: [2, 2] })).toThrow(/:5:1: The table is 3 by 2, but one of 2 rows/);
    expect(() => read("a.csv", text, 2, { lengths: [undefined, 3] })).toThrow(/:2:1: .* one of 3 columns/);
    expect(() => read("a.csv", text, 1)).toThrow(/one row or one column[^]*sep=;/);
  });

  it("gives columns by their headers, whatever the others hold", () => {
    const text = 'Trial 3\nname,T,t,note\n(text),(K),(s),(text)\n"Ng, A",2.5,1,\nBo,4,-300,n/a\n';
    expect(read("a.csv", text, 2, { columns: ["t", "T"] })).toEqual(MATRIX);
    expect(read("a.txt", "# x Y\n1 2\n3 4\n", 1, { columns: ["y"] })).toEqual([2, 4]);
    expect(() => read("a.csv", text, 1, { columns: ["nmae"] })).toThrow(/no column "nmae"[^]*Did you mean "name"/);
    expect(() => read("a.csv", "x,x\n1,2\n", 1, { columns: ["x"] })).toThrow(/:1:3: Two columns are named/);
    expect(() => read("a.csv", "who,x\nA,1\nB,2\nTotal,3\n", 1, { columns: ["x"] })).toThrow(/:4:1: .* may sum up/);
    expect(() => read("a.csv", "who,x\n", 1, { columns: ["x"] })).toThrow(/holds no numbers/);
    expect(() => read("a.csv", "1,2\n", 1, { columns: ["x"] })).toThrow(/no header row/);
  });

  it("of random numbers, in a random dialect, is read exactly", () => {
    const number = fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0);
    const rows = fc.array(fc.tuple(number, number, number), { minLength: 1, maxLength: 4 });
    const dialect = fc.constantFrom([",", "."], [";", ","], [";", "."], ["\t", ","], ["\t", "."], ["  ", "."]);
    const property = fc.property(
      rows,
      dialect,
      fc.subarray(["Results, run 12", "", "abc"]),
      (table, [gap, mark], top) => {
        const heading = top.map((line) => (line === "abc" ? [...line].join(gap) : line));
        const lines = table.map((row) => row.map((value) => value.toExponential(16).replace(".", mark)).join(gap));
        const title = gap === "," ? heading.map((line) => line.replace(/.*run.*/, '"$&"')) : heading;
        expect(read("a.csv", [...title, ...lines].join("\n"), 2)).toEqual(table);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 150 });
  });
});

describe("JSON", () => {
  it("is an array, an object of columns, or an array of records", () => {
    const columns = ["x", "y"];
    expect(read("a.json", "\uFEFF[[1, 2.5], [-300, 4]]", 2)).toEqual(MATRIX);
    expect(read("a.json", '{ "y": [2.5, 4], "x": [1, -300] }', 2, { columns })).toEqual(MATRIX);
    expect(read("a.json", '[{ "x": 1, "y": 2.5 }, { "y": 4, "x": -300 }]', 2, { columns })).toEqual(MATRIX);
    expect(() => read("a.json", '[{ "x": 1 }, { "z": 2 }]', 1, { columns: ["x"] })).toThrow(/Entry 1 .* no key "x"/);
    expect(() => read("a.json", "[[1, 2],\n [3 4]]", 2)).toThrow(/a\.json:2:5: This is not valid JSON/);
  });
});

describe("a .npy file", () => {
  /** By NumPy's description of the format, version 1.0. */
  function npy(type, shape, entries, order = "False") {
    const header = `${`{'descr': '${type}', 'fortran_order': ${order}, 'shape': (${shape}), }`.padEnd(117)}\n`;
    return Buffer.concat([Buffer.from(`\x93NUMPY\x01\x00\x76\x00${header}`, "latin1"), Buffer.from(entries.buffer)]);
  }

  it("keeps its shape, in either order and in any type", () => {
    expect(read("a.npy", npy("<f8", "2, 2", Float64Array.of(1, 2.5, -300, 4)), 2)).toEqual(MATRIX);
    expect(read("a.npy", npy("<f4", "2, 2", Float32Array.of(1, -300, 2.5, 4), "True"), 2)).toEqual(MATRIX);
    expect(read("a.npy", npy("<i8", "3, 1", BigInt64Array.of(1n, -2n, 3n)), 1)).toEqual([1, -2, 3]);
    expect(read("a.npy", npy("<f2", "2,", Uint16Array.of(0x3c00, 0xc100)), 1)).toEqual([1, -2.5]);
    expect(read("a.npy", npy("<f8", "", Float64Array.of(7)), 0)).toBe(7);
    // Entry [i, j, k] is at i + 2j + 6k.
    const cube = read("a.npy", npy("<i4", "2, 3, 2", Int32Array.from(Array(12).keys()), "True"), 3);
    expect(cube.flat(2)).toEqual([0, 6, 2, 8, 4, 10, 1, 7, 3, 9, 5, 11]);
    const pairs = npy("<c16", "2,", Float64Array.of(1, 2.5, -300, 4));
    expect(read("a.npy", pairs, 2, { isComplex: true })).toEqual(MATRIX);
    expect(() => read("a.npy", pairs, 1)).toThrow(/holds complex numbers/);
  });

  it.each([
    [npy(">f8", "1,", Float64Array.of(1)), /little-endian/],
    [npy("|O", "1,", Float64Array.of(1)), /its type "\|O"/],
    [npy("<f8", "2, 2", Float64Array.of(1, 2, 3)), /needs 4 entries, and it holds 3/],
    ["1,2\n", /does not begin as a NumPy file does/],
  ])("is refused if it holds no whole array (%#)", (bytes, words) => {
    expect(() => read("a.npy", bytes, 1)).toThrow(words);
  });
});

it("a file over the limit is refused unread", () => {
  const path = join(temporaryFolder(), "big.csv");
  writeFileSync(path, "");
  truncateSync(path, 500 * 2 ** 20 + 1);
  expect(() => readDataFile(path, 1, looseEntry(path, "test"))).toThrow(/larger than the limit of 500 MB/);
});
