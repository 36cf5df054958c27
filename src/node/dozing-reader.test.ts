import { createSocket } from "node:dgram";
import { once } from "node:events";
import { setImmediate as nextTurn } from "node:timers/promises";
import { afterEach, expect, test, vi } from "vitest";
import { DozingReader } from "./dozing-reader.ts";

afterEach(() => void vi.useRealTimers());

test("a dozing socket keeps its packets, in order, until its nap ends or it is woken", async () => {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  const [socket, sender] = [createSocket("udp4"), createSocket("udp4")];
  await once(socket.bind(0, "127.0.0.1"), "listening");
  const taken: number[] = [];
  const reader = new DozingReader(socket, (bytes) => taken.push(bytes[0]));
  const settle = async (): Promise<void> => {
    for (let turn = 0; turn < 10; turn++) await nextTurn();
  };
  let sent = 0;
  const send = async (packets: number): Promise<void> => {
    for (let packet = 0; packet < packets; packet++)
      await new Promise((done) => sender.send(Buffer.of(sent++), socket.address().port, "127.0.0.1", done));
    await settle();
  };
  reader.doze(true);
  await send(1);
  await send(100);
  expect(taken).toHaveLength(1);
  vi.runOnlyPendingTimers();
  await settle();
  await send(5);
  expect(taken).toHaveLength(101);
  reader.doze(false);
  await send(1);
  expect(taken).toEqual(Array.from({ length: sent }, (_, at) => at));
  socket.close();
  sender.close();
});
