// These files import the core by its name, so that the build keeps the core in one file, which loads faster.
export { ByteWriter, illegalCharacterError } from "./output/byte-writer.ts";
export type { Destination, DestinationOptions, NodeWritable } from "./output/destination.ts";
export { Escapes } from "./output/escapes.ts";
export { Literal, NameMarkup } from "./output/literal.ts";
export { NameTable } from "./output/name-table.ts";
