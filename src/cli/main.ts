#!/usr/bin/env node
import { reportError } from "../node/terminal/report.ts";
import { createProgram } from "./program.ts";

// A reader that has seen enough, such as `head`, is no fault of ours.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code === "EPIPE") process.exit(0);
  reportError(error);
  process.exit(1);
});

try {
  await createProgram().parseAsync();
} catch (error) {
  reportError(error);
  process.exitCode = 1;
}
