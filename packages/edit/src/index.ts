export { type InsertOptions, insert } from "./insert.ts";
export { remove } from "./remove.ts";
export { type RenameOptions, rename } from "./rename.ts";
export { setValue } from "./set-value.ts";
