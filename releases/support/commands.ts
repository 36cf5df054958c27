import type { Command } from "commander";
import { importFrom } from "./build.ts";

interface Input {
  isRequired: boolean;
  takes: "nothing" | "one" | "one or none" | "many";
  choices?: readonly string[];
  byDefault?: unknown;
}

export interface CommandFacts {
  aliases: string[];
  arguments: (Input & { name: string })[];
  flags: Record<string, Input & { short?: string }>;
}

function factsOf(command: Command): CommandFacts {
  const flags = [...command.options, ...command.createHelp().visibleOptions(command)].map((option) => [
    option.long,
    {
      short: option.short,
      isRequired: option.mandatory,
      takes: option.variadic ? "many" : option.required ? "one" : option.optional ? "one or none" : "nothing",
      choices: option.argChoices,
      byDefault: option.defaultValue,
    },
  ]);
  return {
    aliases: command.aliases(),
    arguments: command.registeredArguments.map((argument) => ({
      name: argument.name(),
      isRequired: argument.required,
      takes: argument.variadic ? "many" : "one",
      choices: argument.argChoices,
    })),
    flags: Object.fromEntries(flags),
  };
}

/** By name, with the program's own flags under "earfield". */
export async function describeCommands(root: string): Promise<Record<string, CommandFacts>> {
  const { createProgram } = await importFrom<{ createProgram(): Command }>(root, "dist/cli/program.js");
  const program = createProgram();
  const commands = [program, ...program.createHelp().visibleCommands(program), ...program.commands];
  return Object.fromEntries(commands.map((command) => [command.name(), factsOf(command)]));
}
