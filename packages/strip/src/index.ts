export { CommentStripper, type CommentStripperOptions } from "./comment-stripper.ts";
export { IndentationStripper, type IndentationStripperOptions } from "./indentation-stripper.ts";
export { WhitespaceStripper, type WhitespaceStripperOptions } from "./whitespace-stripper.ts";
