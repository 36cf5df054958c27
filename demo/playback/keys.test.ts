import { expect, it } from "vitest";
import { clockText } from "./clock-text.ts";
import { actionOf } from "./keys.ts";

it("takes only the keys that nothing else needs", () => {
  expect(["none", "space", "all"].map((use) => actionOf({ key: " " }, use))).toEqual([
    "toggle",
    undefined,
    undefined,
  ]);
  expect(["space", "all"].map((use) => actionOf({ key: "ArrowLeft" }, use))).toEqual(["back", undefined]);
  expect(actionOf({ key: "ArrowRight", shiftKey: true }, "none")).toBe("next");
  for (const press of [
    { altKey: true },
    { ctrlKey: true },
    { metaKey: true },
    { defaultPrevented: true },
    { key: "ArrowDown" },
  ])
    expect(actionOf({ key: "ArrowLeft", ...press }, "none")).toBeUndefined();
});

it("writes times as a clock does", () => {
  expect([0, 59.9, 187, 3787].map(clockText)).toEqual(["0:00", "0:59", "3:07", "1:03:07"]);
});
