export { TeeOutputter } from "./tee-outputter.ts";
