import type { Command } from "commander";

export interface SystemFlags {
  system?: boolean;
  device?: string;
  alwaysCancel?: boolean;
  startAtLogin?: boolean;
}

export function addSystemOptions(command: Command): Command {
  return command
    .option("--system", "Play all the computer's sound, in place of a file.")
    .option("--device <name>", "With --system, play to this output. (default: the default output)")
    .option("--always-cancel", "With --system, go on cancelling when the system reports headphones.")
    .option("--start-at-login", "With --system, run this command at each login, and not now.")
    .option("--no-start-at-login", "Undo --start-at-login.")
    .hook("preAction", () => {
      const { system, device, alwaysCancel, startAtLogin } = command.opts<SystemFlags>();
      if (system && command.processedArgs[1] !== undefined)
        command.error("error: --system plays the computer's sound, not a file. Leave out one of the two.");
      if (!system && (device !== undefined || alwaysCancel || startAtLogin))
        command.error("error: --device, --always-cancel and --start-at-login need --system. Add it.");
    });
}
