import { type Command, InvalidArgumentError } from "commander";

const DEFAULT_PORT = 4747;

function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError("Give a whole number from 1 to 65535, or 0 for any free port.");
}

export function addServeCommand(program: Command): void {
  program
    .command("serve", { isDefault: true })
    .description("serve the app to this computer and print its address")
    .option(
      "--port <number>",
      `port to listen on; 0 takes any (default: ${DEFAULT_PORT}, or the next free)`,
      parsePort,
    )
    // As the default command it receives every mistyped one, which deserves better than "too many arguments".
    .allowExcessArguments()
    .action(async ({ port }: { port?: number }, command: Command) => {
      if (command.args.length > 0) {
        const names = program.commands.map((known) => known.name()).join(", ");
        command.error(`error: unknown command '${command.args[0]}'. The commands are ${names}.`);
      }
      const { serveApp } = await import("./serve-app.ts");
      const { url } = await serveApp({ port: port ?? DEFAULT_PORT, orAnother: port === undefined });
      console.log(`earfield is at ${url}`);
      console.error("Open that address in a browser. Press Ctrl+C to stop.");
    });
}
