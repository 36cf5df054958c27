// Runs after `earfield play --system` has been killed. If a new copy holds the lock, that copy does the repair.
import { becomeOnlyCopy } from "./only-copy.ts";
import { readServer } from "./sound-server.ts";
import { removeVirtualOutput } from "./virtual-output.ts";

const lock = await becomeOnlyCopy((await readServer()).address);
lock.beginLeaving();
await removeVirtualOutput(process.argv[2], Number(process.argv[3] || 1));
