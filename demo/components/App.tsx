import "./App.css";
import type { JSX } from "preact";
import logo from "../logo.svg";
import { viewId } from "../state/route.ts";
import { views } from "../views/views.ts";
import { DropZone } from "./DropZone.tsx";
import { ProblemList } from "./ProblemList.tsx";

export function App(): JSX.Element {
  const current = views.find((view) => view.id === viewId.value) ?? views[0];
  return (
    <div class="app">
      <header>
        <h1>
          <img src={logo} alt="" width={30} height={30} />
          earfield
        </h1>
        <nav aria-label="Views">
          {views.map((view) => (
            <a key={view.id} href={`#${view.id}`} aria-current={view === current ? "page" : undefined}>
              {view.title}
            </a>
          ))}
        </nav>
      </header>
      <main>
        <current.Component />
      </main>
      <ProblemList />
      <DropZone />
    </div>
  );
}
