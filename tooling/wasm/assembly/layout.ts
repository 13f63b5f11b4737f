// The module's memory. The input stands at address 0, so that a place in it is an address.

/** The most input that fits. Zeros must follow it, and end every scan. */
export const CAPACITY: i32 = 256 * 1024;
export const MAX_DEPTH: i32 = 64;
export const MAX_ATTRIBUTES: i32 = 32;

/** For each level, six words: its run's start and end, the next token, whether it has text, and its element's name. */
export const LEVELS: i32 = CAPACITY + 128;
export const LEVEL_SIZE: i32 = 24;
/** Where the first character beyond ASCII stands that has been passed. */
export const FIRST_WIDE: i32 = LEVELS + (MAX_DEPTH + 1) * LEVEL_SIZE;
/** The verdicts on the attributes of the current tag. */
export const ATTRIBUTES: i32 = FIRST_WIDE + 4;
export const NAMES: i32 = CAPACITY + 4096;

/** What a function gives, in place of a position, for bytes that it leaves to the full parser. */
export const DOUBTFUL: i32 = -1;

// The bits of the rules that a run is held to.
export const NEEDS_TEXT: i32 = 1;
export const NEEDS_COMMENTS: i32 = 2;
export const COPIES: i32 = 4;
export const SERIALIZED: i32 = 8;
export const CANONICAL: i32 = 16;
export const NO_QUOTES: i32 = 32;
export const NO_APOSTROPHES: i32 = 64;
export const NO_SPACED_EMPTY_TAGS: i32 = 128;
export const NO_TIGHT_EMPTY_TAGS: i32 = 256;
export const EXACT: i32 = SERIALIZED | CANONICAL;
