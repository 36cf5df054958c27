import "./styles/tokens.css";
import "./styles/base.css";
import { render } from "preact";
import { App } from "./components/App.tsx";

const root = document.getElementById("app");
if (root) render(<App />, root);
