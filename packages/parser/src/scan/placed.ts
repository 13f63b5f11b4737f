import { copyLocation, type Location, XmlError } from "@x/receiver-core";
import type { Input } from "../input/input.ts";

/** Gives an `XmlError` that has no place yet the place of the token that led to it. */
export function placed(error: unknown, location: Location): unknown {
  if (error instanceof XmlError && error.location.line === 0) error.location = copyLocation(location);
  return error;
}

/** Places an error at an offset of an external entity, with its line. */
export function placeIn(error: unknown, input: Input, offset: number): unknown {
  if (!(error instanceof XmlError) || error.location.line > 0) return error;
  error.excerpt = input.excerpt(offset);
  // That option is about the document alone.
  error.message = error.message.replace(/,? or (set|name its encoding with) `encoding`( to \S+)?/, "");
  return placed(error, input.locate(offset));
}
