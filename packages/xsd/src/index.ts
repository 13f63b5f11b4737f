export type { SchemaReference } from "./read/loader.ts";
export { type CompileOptions, compileSchema, type Schema } from "./schema.ts";
export { schemaLocationsOf } from "./validate/instance-attributes.ts";
export { ValidationError } from "./validate/validation-error.ts";
export { SchemaValidator, type ValidatorOptions } from "./validator.ts";
