import { readFileSync } from "node:fs";

/** The cells of a table, without its heading. */
export function rowsOf(table: string | URL): string[][] {
  const [, ...rows] = readFileSync(table, "utf8").split("\n").filter(Boolean);
  return rows.map((row) => row.split("\t"));
}

export class Tally {
  passed = 0;
  failed = 0;

  add(id: string, problem: string | undefined): void {
    if (problem === undefined) {
      this.passed++;
    } else {
      this.failed++;
      console.log(`${id}: ${problem}`);
    }
  }
}
