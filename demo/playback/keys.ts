export type KeyAction = "toggle" | "back" | "forward" | "previous" | "next" | "louder" | "quieter";

/** Which of the player's keys the focused element needs for itself. */
export type KeyUse = "none" | "space" | "all";

const ACTIONS: Record<string, KeyAction> = {
  " ": "toggle",
  ArrowLeft: "back",
  ArrowRight: "forward",
  "Shift+ArrowLeft": "previous",
  "Shift+ArrowRight": "next",
  "Shift+ArrowUp": "louder",
  "Shift+ArrowDown": "quieter",
};

type Press = Pick<KeyboardEvent, "key" | "shiftKey" | "ctrlKey" | "metaKey" | "altKey" | "defaultPrevented">;

export function actionOf(press: Press, use: KeyUse): KeyAction | undefined {
  if (press.ctrlKey || press.metaKey || press.altKey || press.defaultPrevented) return undefined;
  if (use === "all" || (use === "space" && press.key === " ")) return undefined;
  return ACTIONS[`${press.shiftKey ? "Shift+" : ""}${press.key}`];
}

export function keyUseOf(target: EventTarget | null): KeyUse {
  if (!(target instanceof Element) || target.matches("main, .seek-bar")) return "none";
  if (target.closest("dialog") || target.matches("input, select, textarea, [tabindex]")) return "all";
  return target.matches("button, summary") ? "space" : "none";
}
