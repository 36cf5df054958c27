import { EarfieldError } from "../errors.ts";

/** Cloning an error loses its class, so it crosses threads in this form. */
export interface PackedError {
  message: string;
  isBadInput: boolean;
}

export function packError(error: unknown): PackedError {
  return {
    message: error instanceof Error ? error.message : String(error),
    isBadInput: error instanceof EarfieldError,
  };
}

export function unpackError({ message, isBadInput }: PackedError): Error {
  return isBadInput ? new EarfieldError(message) : new Error(message);
}
