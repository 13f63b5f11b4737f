export { NamePoolConverter } from "./converter.ts";
export {
  type CodedBinding,
  type CodedName,
  NamePool,
  type NamePoolData,
  type NamePoolOptions,
} from "./name-pool.ts";
