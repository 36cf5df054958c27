import { signal } from "@preact/signals";

/** The view that the address asks for, so that Back and bookmarks work. */
export const viewId = signal(location.hash.slice(1));

addEventListener("hashchange", () => {
  viewId.value = location.hash.slice(1);
});
