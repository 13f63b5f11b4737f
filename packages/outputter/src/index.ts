export { Outputter } from "./outputter.ts";
