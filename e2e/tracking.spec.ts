import { createSocket } from "node:dgram";
import { expect, test } from "@playwright/test";
import { toBuffer } from "osc-min";
import { openTrackLog } from "../test-support/tracker-messages.ts";
import { unfold } from "./support/app.ts";
import { type RunningServer, startServer } from "./support/browser.ts";
import { openDeskWithNoTolerance } from "./support/desks.ts";
import { expectSoundFollowsHead, headOnPlan, planHead, watchTrackedSound } from "./support/tracked-sound.ts";

let server: RunningServer;
let faults: string[];
let stopSending = () => {};
test.use({ reducedMotion: "reduce", viewport: { width: 1280, height: 800 } });
test.beforeAll(async () => {
  server = await startServer();
});
test.afterAll(() => server?.stop());
test.beforeEach(async ({ page }) => {
  faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  await watchTrackedSound(page);
  await page.addInitScript(mockMidi);
  await page.goto(server.url);
  await unfold(page, "Tracker");
});
test.afterEach(() => {
  stopSending();
  expect(faults).toEqual([]);
});

const button = (page, name) => page.getByRole("button", { name, exact: true });
const select = (page, name, label) =>
  page.getByRole("combobox", { name, exact: true }).selectOption({ label });
const status = (page) => page.getByRole("region", { name: "Head tracking" }).getByRole("status");

/** To within 5 mm and half a degree. What `pose` leaves out must be zero. */
function expectHead(page, { x = 0, y = 0, yaw = 0 }) {
  return expect
    .poll(() => headOnPlan(page), { intervals: [30] })
    .toMatchObject({ x: expect.closeTo(x, 2), y: expect.closeTo(y, 2), yaw: expect.closeTo(yaw, 0) });
}

/** Repeats the packets at 100 Hz, to the test's own server. */
function keepSending(...packets) {
  stopSending();
  const socket = createSocket("udp4");
  const timer = setInterval(() => {
    for (const packet of packets) socket.send(packet, server.udpPort, "127.0.0.1");
  }, 10);
  stopSending = () => {
    stopSending = () => {};
    clearInterval(timer);
    socket.close();
  };
}

/** Centimetres left, and degrees to the right. */
const openTrack = (left, yaw) => new Uint8Array(Float64Array.of(left, 0, 0, yaw, 0, 0).buffer);
const osc = (address, ...values) =>
  toBuffer({ address, args: values.map((value) => ({ type: "float", value })) });

/** Stands in for Web MIDI. The page gets `midi.plug(name)`, `midi.unplug()`, `midi.receive(bytes)` and `midi.sent`. */
function mockMidi() {
  const access = Object.assign(new EventTarget(), {
    inputs: new Map(),
    outputs: new Map(),
    sysexEnabled: true,
  });
  const fire = (target, type, details) => {
    const event = Object.assign(new Event(type), details);
    target.dispatchEvent(event);
    target[`on${type}`]?.(event);
  };
  const announce = (port) => {
    fire(port, "statechange", { port });
    fire(access, "statechange", { port });
  };
  const createPort = (type, name) => {
    const port = Object.assign(new EventTarget(), {
      id: type,
      type,
      name,
      manufacturer: "",
      state: "connected",
      connection: "closed",
    });
    const become = (connection) => async () => {
      if (port.connection !== connection) setTimeout(() => announce(port));
      port.connection = connection;
      return port;
    };
    return Object.assign(port, {
      open: become("open"),
      close: become("closed"),
      send: (bytes) => midi.sent.push([...bytes]),
    });
  };
  const midi = {
    sent: [],
    plug(name) {
      for (const type of ["input", "output"]) {
        const port = createPort(type, name);
        access[`${type}s`].set(port.id, port);
        announce(port);
      }
    },
    unplug() {
      for (const ports of [access.inputs, access.outputs]) {
        for (const port of ports.values()) {
          ports.delete(port.id);
          announce(Object.assign(port, { state: "disconnected", connection: "pending" }));
        }
      }
    },
    receive(bytes) {
      for (const port of access.inputs.values()) fire(port, "midimessage", { data: Uint8Array.from(bytes) });
    },
  };
  globalThis.midi = midi;
  navigator.requestMIDIAccess = async () => access;
}

test("OpenTrack moves the head and the sound; when it stops, the head holds and then glides home", async ({
  page,
}) => {
  await expect(page.getByRole("combobox", { name: "Tracker" })).toHaveValue("camera");
  await select(page, "Tracker", "OpenTrack or OSC");
  await button(page, "Follow my head").click();
  await expect(status(page)).toContainText("Waiting");
  keepSending(openTrack(10, -15));
  await expectHead(page, { y: 0.1, yaw: 15 });
  await expect(page.locator(".tracker-rate")).toHaveText(/^[1-9]\d+ Hz/);
  await expectSoundFollowsHead(page);
  await select(page, "Set-up", "Hi-fi stereo");
  await expectSoundFollowsHead(page);

  // The page keeps the record itself, so that a slow test cannot miss the start of it.
  await planHead(page).evaluate((head) => {
    const status = document.querySelector(".tracker-status");
    globalThis.placesWhileLost = [];
    const note = () => status.textContent.includes("Lost") && placesWhileLost.push(Number(head.dataset.y));
    const everything = { subtree: true, childList: true, attributes: true, characterData: true };
    new MutationObserver(note).observe(document.body, everything);
  });
  stopSending();
  await expect(status(page)).toContainText("Lost");
  await expectHead(page, {});
  const path = await page.evaluate(() => placesWhileLost);
  expect(path[0]).toBeCloseTo(0.1, 2);
  expect(new Set(path.filter((y) => y > 0.01 && y < 0.09)).size).toBeGreaterThan(2);
  keepSending(openTrack(-5, 0));
  await expectHead(page, { y: -0.05 });
});

test("OSC is followed, inverted and re-centred, and the settings are remembered", async ({ page }) => {
  await select(page, "Tracker", "OpenTrack or OSC");
  await page.getByText("Network options").click();
  await page.getByLabel("Metres for an ADM-OSC").fill("0,5");
  await button(page, "Follow my head").click();
  keepSending(osc("/adm/lis/xyz", -0.2, 0, 0), osc("/adm/lis/ypr", 10, 0, 0));
  await expectHead(page, { y: 0.1, yaw: 10 });
  await expectSoundFollowsHead(page);

  await page.getByText("Directions and delay").click();
  await page.getByLabel("Sideways (y)").check();
  await page.getByLabel("Extra delay").fill("soon");
  await page.keyboard.press("Enter");
  await expect(page.getByRole("alert")).toContainText("from 0 to 300");
  await page.getByLabel("Extra delay").fill("20");
  await button(page, "Re-centre").click();
  await expectHead(page, {});

  await page.reload();
  await button(page, "Follow my head").click();
  await expectHead(page, { y: -0.1, yaw: 10 });
  await expect(page.getByLabel("Extra delay")).toHaveValue("20");
  // No sound has played since the reload, so there is no engine to bring the head home.
  stopSending();
  await expectHead(page, {});
  keepSending(osc("/ypr", 20, 0, 0));
  await expect.poll(async () => (await headOnPlan(page)).yaw).toBeCloseTo(20);
  await page.getByText("Network options").click();
  await select(page, "An OSC sender gives", "The scene's turn");
  await expect.poll(async () => (await headOnPlan(page)).yaw).toBeCloseTo(-20);
  await button(page, "Stop following").click();
  await expectHead(page, {});
});

test("a Supperware tracker is started, followed, and started again when plugged back in", async ({
  page,
}) => {
  // A turn alone changes the paths too little to show through the preset's tolerance.
  await openDeskWithNoTolerance(page);
  await unfold(page, "Tracker");
  await page.evaluate(() => {
    midi.plug("Head Tracker");
    // Like the device, it is silent until it has been turned on. It reports 30° to the left, in the format asked for.
    const frames = { 1: [0, 8, 0x30, 0, 0, 0, 0], 5: [1, 0x0f, 0x3a, 0, 0, 0, 0, 4, 0x12] };
    setInterval(() => {
      const start = midi.sent.findLast((bytes) => bytes.slice(0, 6).join() === "240,0,33,66,0,0");
      if (frames[start?.[8]]) midi.receive([0xf0, 0, 0x21, 0x42, 0x40, ...frames[start[8]], 0xf7]);
    }, 10);
  });
  await select(page, "Tracker", "MIDI");
  await button(page, "Follow my head").click();
  await expectHead(page, { yaw: 30 });
  await expectSoundFollowsHead(page);

  await page.evaluate(() => midi.unplug());
  await expect(status(page)).toContainText("Lost");
  await expectHead(page, {});
  await page.evaluate(() => {
    midi.sent.length = 0;
    midi.plug("Head Tracker");
  });
  await expectHead(page, { yaw: 30 });
});

test("a learnt MIDI control moves the head, on this visit and the next", async ({ page }) => {
  const slide = (...values) =>
    page.evaluate((all) => all.map((value) => midi.receive([0xb0, 7, value])), values);
  await page.evaluate(() => midi.plug("Faders"));
  await select(page, "Tracker", "MIDI");
  await select(page, "MIDI device", "Any controller (learn)");
  await button(page, "Follow my head").click();
  await expect(page.getByRole("combobox", { name: "MIDI port" })).toContainText("Faders");
  await button(page, "Sideways (y)").click();
  await slide(64, 66, 68, 70, 72, 74, 76, 78, 80);
  await expect(button(page, "Sideways (y) ✓")).toBeVisible();

  await page.reload();
  await page.evaluate(() => midi.plug("Faders"));
  await button(page, "Follow my head").click();
  await page.evaluate(() => setInterval(() => midi.receive([0xb0, 7, 80]), 50));
  await expect.poll(async () => (await headOnPlan(page)).y, { intervals: [50] }).toBeGreaterThan(0.05);
  await expectSoundFollowsHead(page);
});

test("the head is dragged and turned by pointer, keyboard and touch", async ({ page }) => {
  const middle = async (selector) => {
    const { x, y, width, height } = await page.locator(selector).boundingBox();
    return { x: x + width / 2, y: y + height / 2 };
  };
  const drag = async (from, to) => {
    await page.mouse.move(from.x, from.y);
    await page.mouse.down();
    await page.mouse.move(to.x, to.y, { steps: 4 });
    await page.mouse.up();
  };
  await page.evaluate(() => scrollTo(0, 0));
  const seat = await middle(".plan-seat");
  // The left speaker is 30 cm to the left of the seat.
  const tenthOfMetre = (seat.x - (await middle("[aria-label^=Left] .plan-grip")).x) / 3;
  await drag(seat, { x: seat.x - tenthOfMetre, y: seat.y });
  await expectHead(page, { y: 0.1 });
  await expect(page.getByRole("combobox", { name: "Tracker" })).toHaveValue("camera");
  await drag(await middle(".plan-reach"), { x: 0, y: (await middle(".plan-seat")).y });
  await expectHead(page, { y: 0.1, yaw: 90 });

  await planHead(page).press("Home");
  for (const key of [...Array(8).fill("ArrowLeft"), "ArrowUp", "Shift+ArrowLeft"])
    await page.keyboard.press(key);
  await expectHead(page, { x: 0.01, y: 0.08, yaw: 5 });
  await expectSoundFollowsHead(page);

  await button(page, "Put the head back in its seat").click();
  await expectHead(page, {});
  const session = await page.context().newCDPSession(page);
  const touch = (type, ...touchPoints) => session.send("Input.dispatchTouchEvent", { type, touchPoints });
  await page.evaluate(() => scrollTo(0, 0));
  await touch("touchStart", seat);
  for (const part of [0.3, 0.6, 1]) {
    await touch("touchMove", { x: seat.x + part * tenthOfMetre, y: seat.y - part * tenthOfMetre });
  }
  await touch("touchEnd");
  await expectHead(page, { x: 0.1, y: -0.1 });
});

test("the second listener's head reaches the filters, and a pretend head stays in its own room", async ({
  page,
}) => {
  await page.evaluate(() => {
    const { postMessage } = Worker.prototype;
    Worker.prototype.postMessage = function (message, ...rest) {
      if (message.type === "sample") globalThis.followedListener = message.listener;
      postMessage.call(this, message, ...rest);
    };
  });
  await select(page, "Set-up", "Two listeners");
  await unfold(page, "Output");
  await page.getByLabel("Listen on headphones").check();
  await button(page, "Left ear").click();
  for (const head of await page.locator(".plan-head").all()) await head.press("ArrowUp");
  await expect.poll(() => page.evaluate(() => globalThis.followedListener), { intervals: [30] }).toBe(1);
  await select(page, "Set-up", "Ordinary headphones");
  await expect(planHead(page)).toHaveAttribute("data-pretend", "false");
});

test("a pose file is replayed, and a bad one changes nothing", async ({ page }) => {
  const choose = (name, text) =>
    page
      .locator("input[accept^='.csv']")
      .setInputFiles({ name, mimeType: "text/csv", buffer: Buffer.from(text) });
  await select(page, "Tracker", "Pose file");
  await button(page, "Follow my head").click();
  await expect(page.getByRole("alert")).toContainText("no pose file");
  await page.getByLabel("Repeat").uncheck();
  await choose("lean.csv", "time,y,yaw\n0,0,0\n0.3,0.12,10\n");
  await expectHead(page, { y: 0.12, yaw: 10 });
  await choose("notes.csv", "milk,eggs\n1,12\n");
  await expect(page.getByRole("alert")).toContainText("“notes.csv” could not be replayed");
  await button(page, "Dismiss").click();
  await expectHead(page, { y: 0.12, yaw: 10 });
  await expectSoundFollowsHead(page);
  await choose("opentrack.csv", openTrackLog([0, 0, 0, 0, 0, 0, 0], [0.1, -6, 0, 0, 20, 0, 0]));
  await expectHead(page, { y: -0.06, yaw: -20 });
  await choose("turn.csv", "time,yaw\n0,0\n0.1,0.698\n");
  await expect(page.getByRole("alert")).toContainText('"yaw (rad)"');
});
