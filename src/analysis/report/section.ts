/** Draws SVG text at a width in pixels, so that its lettering keeps its size on any screen. */
export type Plot = (width: number) => string;

/** One part of a report. Everything but the plots is plain text, to be escaped by whatever shows it. */
export interface ReportSection {
  id: string;
  title: string;
  paragraphs: string[];
  /** The first row holds the headings, and each row begins with its own. */
  table?: string[][];
  plots?: Plot[];
}
