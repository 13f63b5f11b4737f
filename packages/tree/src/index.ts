export { type MapNodesOptions, type Mapped, mapNodes } from "./map-nodes.ts";
export { child, children, childText } from "./read.ts";
export {
  type AttributeValues,
  type Content,
  element,
  mapChildren,
  withAttributes,
  withChild,
  withContent,
} from "./rebuild.ts";
export { TreeBuilder } from "./tree-builder.ts";
export { TreeReceiver } from "./tree-receiver.ts";
