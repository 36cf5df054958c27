import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import logo from "../logo.svg";
import { FloatingStop } from "../playback/Transport.tsx";
import { ProblemList } from "../problems/ProblemList.tsx";
import { EngineBar } from "../remote/EngineBar.tsx";
import { RoomFilesDialog } from "../rig/RoomFilesDialog.tsx";
import { viewId } from "../ui/route.ts";
import { DropZone } from "./DropZone.tsx";
import { Navigation } from "./Navigation.tsx";
import { views } from "./views.ts";

export function App(): JSX.Element {
  const current = views.find((view) => view.id === viewId.value) ?? views[0];
  const main = useRef<HTMLElement>(null);
  const shown = useRef(current);
  // A new view is announced and begun from its top, as a new page would be.
  useLayoutEffect(() => {
    document.title = `${current.title} · earfield`;
    if (shown.current === current) return;
    shown.current = current;
    main.current?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, [current]);
  return (
    <div class="app">
      <header>
        <h1>
          <img src={logo} alt="" width={30} height={30} />
          earfield
        </h1>
        <Navigation current={current} />
      </header>
      <EngineBar />
      <main ref={main} tabIndex={-1} aria-label={`${current.title} view`}>
        <current.Component />
        {!current.hasTransport && <FloatingStop />}
      </main>
      <ProblemList />
      <RoomFilesDialog />
      <DropZone />
    </div>
  );
}
