export { TreeBuilder } from "./tree-builder.ts";
export { TreeReceiver } from "./tree-receiver.ts";
