import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect, useId, useRef } from "preact/hooks";
import { Icon } from "../ui/Icon.tsx";
import { type View, viewGroups, views } from "./views.ts";

/** Every view. On a narrow screen, all but the first fold into a menu. */
export function Navigation({ current }: { current: View }): JSX.Element {
  const menuId = useId();
  const toggle = useRef<HTMLButtonElement>(null);
  const isOpen = useSignal(false);
  const [home] = views;
  useEffect(() => {
    const removed = new AbortController();
    const close = (event: Event): void => {
      if (!event.composedPath().some((target) => target === toggle.current)) isOpen.value = false;
    };
    const closeByKey = (event: KeyboardEvent): void => {
      if (event.key !== "Escape" || !isOpen.value) return;
      isOpen.value = false;
      toggle.current?.focus();
    };
    for (const type of ["click", "hashchange"]) addEventListener(type, close, { signal: removed.signal });
    addEventListener("keydown", closeByKey, { signal: removed.signal });
    return () => removed.abort();
  }, [isOpen]);
  const linkTo = (view: View): JSX.Element => (
    <a
      key={view.id}
      href={`#${view.id}`}
      aria-current={view === current ? "page" : view.id === current.branchOf || undefined}
    >
      {view.title}
    </a>
  );
  return (
    <nav class="navigation" aria-label="Views">
      {linkTo(home)}
      <button
        ref={toggle}
        type="button"
        aria-expanded={isOpen.value}
        aria-controls={menuId}
        data-current={current !== home}
        onClick={() => {
          isOpen.value = !isOpen.value;
        }}
      >
        <Icon name="menu" />
        More
      </button>
      <div id={menuId} class="navigation-menu">
        {viewGroups.map((group) => (
          <div key={group.title}>
            <span class="label">{group.title}</span>
            {group.views.map(linkTo)}
          </div>
        ))}
      </div>
    </nav>
  );
}
