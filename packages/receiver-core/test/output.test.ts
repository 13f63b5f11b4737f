import { nodeName } from "@x/receiver-core";
import { ByteWriter, Escapes, Literal, NameTable } from "@x/receiver-core/output";
import fc from "fast-check";
import { chunksOf } from "test-helpers";
import { expect, test, vi } from "vitest";

test("text is encoded and escaped alike wherever it is cut, across blocks too", () => {
  const unit = fc.constantFrom("a", "<", "é", "中", "🌲", "\n", "\ufffd");
  fc.assert(
    fc.property(
      fc.string({ unit }),
      fc.constantFrom(1, 3000),
      fc.integer({ min: 1, max: 9000 }),
      (piece, times, size) => {
        const blocks = [];
        const writer = new ByteWriter((bytes) => blocks.push(bytes));
        for (const part of chunksOf(piece.repeat(times), size))
          writer.text(part, new Escapes({ "<": "&lt;" }));
        writer.literal(new Literal(piece));
        writer.close();
        expect(Buffer.concat(blocks).toString()).toBe(piece.replaceAll("<", "&lt;").repeat(times) + piece);
      },
    ),
  );
});

test("a name table computes once for equal names, and forgets when it is full", () => {
  const compute = vi.fn(({ localName }) => ({ localName }));
  const table = new NameTable(compute);
  const first = table.get(nodeName("a"));
  for (let i = 0; i < 10_000; i++) expect(table.get(nodeName("a"))).toBe(first);
  for (let i = 0; i < 10_000; i++) table.get(nodeName(`n${i}`));
  const again = table.get(nodeName("a"));
  expect(again).not.toBe(first);
  expect(table.get(nodeName("a", "other"))).not.toBe(again);
});
