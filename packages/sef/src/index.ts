export { editSef } from "./edit.ts";
export { SEF_NAMESPACE } from "./format.ts";
export { parseSef, type SefOptions } from "./parse.ts";
export { SefSerializer } from "./serializer.ts";
