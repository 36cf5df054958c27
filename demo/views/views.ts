import type { ComponentType } from "preact";
import { AboutView } from "./AboutView.tsx";
import { AnalysisView } from "./AnalysisView.tsx";
import { ExportView } from "./ExportView.tsx";
import { ListenView } from "./ListenView.tsx";
import { LocalisationView } from "./LocalisationView.tsx";
import { MeasureView } from "./MeasureView.tsx";
import { OutputsView } from "./OutputsView.tsx";
import { TuneView } from "./TuneView.tsx";

export interface View {
  /** Its address, after the `#`. */
  id: string;
  title: string;
  Component: ComponentType;
}

/** In the tab bar's order. The first opens by default. */
export const views: View[] = [
  { id: "listen", title: "Listen", Component: ListenView },
  { id: "outputs", title: "Outputs", Component: OutputsView },
  { id: "tune", title: "Tune by ear", Component: TuneView },
  { id: "measure", title: "Measure", Component: MeasureView },
  { id: "analysis", title: "Analysis", Component: AnalysisView },
  { id: "test", title: "Listening test", Component: LocalisationView },
  { id: "export", title: "Export", Component: ExportView },
  { id: "about", title: "How it works", Component: AboutView },
];
