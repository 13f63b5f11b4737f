export { LOSSLESS_OPTIONS } from "./options.ts";
export { type OrderedTreeOptions, sendOrderedTree } from "./ordered-tree.ts";
export { readRecords } from "./read-records.ts";
export { type RecordOptions, RecordReceiver } from "./record-receiver.ts";
