import type { ComponentType } from "preact";
import { AboutView } from "../about/AboutView.tsx";
import { AnalysisView } from "../analysis/AnalysisView.tsx";
import { CupView } from "../cup/CupView.tsx";
import { ExportView } from "../export/ExportView.tsx";
import { ListenView } from "../listen/ListenView.tsx";
import { LocalisationView } from "../localisation/LocalisationView.tsx";
import { MeasureView } from "../measure/MeasureView.tsx";
import { OutputsView } from "../outputs/OutputsView.tsx";
import { SetupView } from "../setup/SetupView.tsx";
import { TuneView } from "../tune/TuneView.tsx";

export interface View {
  /** Its address, after the `#`. */
  id: string;
  title: string;
  Component: ComponentType;
  /** Whether it has its own Play and Stop. */
  hasTransport?: boolean;
  /** The view that links to it, and stands for it in the navigation. */
  branchOf?: string;
}

/** As the navigation groups them. */
export const viewGroups: { title: string; views: View[] }[] = [
  {
    title: "Fit it to you",
    views: [{ id: "setup", title: "Set up", Component: SetupView }],
  },
  {
    title: "Study it",
    views: [
      { id: "analysis", title: "Analysis", Component: AnalysisView },
      { id: "test", title: "Listening test", Component: LocalisationView },
    ],
  },
  {
    title: "Connect it",
    views: [
      { id: "outputs", title: "Outputs", Component: OutputsView, hasTransport: true },
      { id: "export", title: "Export", Component: ExportView },
    ],
  },
  { title: "Help", views: [{ id: "about", title: "How it works", Component: AboutView }] },
];

/** The first opens by default. */
export const views: View[] = [
  { id: "listen", title: "Listen", Component: ListenView, hasTransport: true },
  ...viewGroups.flatMap((group) => group.views),
  { id: "tune", title: "Tune by ear", Component: TuneView, branchOf: "setup" },
  { id: "measure", title: "Measure", Component: MeasureView, branchOf: "setup" },
  { id: "cup", title: "Build a cup", Component: CupView, branchOf: "outputs" },
];
