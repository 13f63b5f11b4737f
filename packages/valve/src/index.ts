export { type Route, Router, type RouterOptions } from "./router.ts";
export { Valve } from "./valve.ts";
