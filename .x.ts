import { SoundDesktop } from "./e2e/support/sound-desktop.ts";
import { SystemPlay } from "./e2e/support/system-play.ts";
import {spawnSync,execSync} from "node:child_process";
const w=(ms)=>new Promise(r=>setTimeout(r,ms));
const d=await SoundDesktop.start("PulseAudio");
try{ const p=await new SystemPlay(d.env,"desktop").started();
await d.stopServer(); await w(1000); await d.startServer(); await w(3000); console.log(p.printed, await d.routes(), await d.outputs(), await d.table("source-outputs"));
console.log(String(execSync("pgrep -a -P "+p.child.pid)));
await p.end("SIGKILL"); await w(2000); console.log(await d.outputs());
console.log(spawnSync(process.execPath,["dist/node/system/watchdog-entry.js","speakers"],{env:d.env,encoding:"utf8"}));console.log(await d.outputs());
}finally{await d.stop()}
