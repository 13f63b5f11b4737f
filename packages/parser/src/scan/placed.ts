import { copyLocation, type Location, XmlError } from "@x/receiver-core";

/** Gives an `XmlError` that has no place yet the place of the token that led to it. */
export function placed(error: unknown, location: Location): unknown {
  if (error instanceof XmlError && error.location.line === 0) error.location = copyLocation(location);
  return error;
}
