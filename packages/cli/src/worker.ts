export { runShare as default } from "./batch/job.ts";
