export { attempt } from "./attempt.ts";
export { EventBuffer, type EventBufferOptions } from "./event-buffer.ts";
