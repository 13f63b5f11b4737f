export { XmlDecoder } from "./decoding/decoder.ts";
export { events, type XmlEvent, xmlSource } from "./events.ts";
export {
  DEFAULT_LIMITS,
  type EntityRequest,
  type Limits,
  type ParserOptions,
  type ResolvedEntity,
} from "./options.ts";
export { parse, type Source } from "./parse.ts";
export { XmlParser } from "./parser.ts";
export type { Chunk } from "./session.ts";
export { createTransformStream, type PipelineFactory } from "./web.ts";
