import { cupWarnings, linePlot } from "earfield/analysis";
import type { JSX } from "preact";
import { useCallback } from "preact/hooks";
import { Table } from "../analysis/ReportCard.tsx";
import { CupDrawing } from "../outputs/CupDrawing.tsx";
import { type Cup, cupOf } from "../rig/kinds.ts";
import { layoutOf, rig } from "../rig/rig.ts";
import { rigNews } from "../rig/saving/kept-rigs.ts";
import { openRig } from "../rig/saving/open-rig.ts";
import { Card } from "../ui/Card.tsx";
import { Plot } from "../ui/Plot.tsx";
import type { Found } from "./search.ts";

const decibels = (value: number): string => `${value.toFixed(2)} dB`;
const millimetres = (metres: number): string => `${Number((1000 * metres).toFixed(1))} mm`;

function curvesOf({ errorDb, evenErrorDb, comparedErrorDb }: Found): { label: string; y: number[] }[] {
  return [
    { label: "New layout", y: errorDb },
    ...(comparedErrorDb ? [{ label: "The cup you had", y: comparedErrorDb }] : []),
    { label: "Evenly spread", y: evenErrorDb },
  ];
}

export function Drawing({ title, cup }: { title: string; cup: Cup }): JSX.Element {
  return (
    <CupDrawing places={cup.drivers} isNumbered>
      <strong>{title}:</strong> {cup.drivers.length} × {millimetres(2 * cup.driverRadius)} drivers in a cup of{" "}
      {millimetres(2 * cup.cupRadius)}, seen from outside
    </CupDrawing>
  );
}

export function LayoutCard({ found }: { found: Found }): JSX.Element {
  const { frequenciesHz, before } = found;
  const top = `${Math.max(...frequenciesHz) / 1000} kHz`;
  const isInUse = layoutOf(found.rig) === layoutOf(rig.value);
  const draw = useCallback(
    (width: number) =>
      linePlot({
        title: "Expected level error",
        x: { label: "Frequency (Hz)" },
        y: { label: "Error (dB)" },
        series: curvesOf(found).map((curve) => ({ ...curve, x: found.frequenciesHz })),
        width,
      }),
    [found],
  );
  const rows = curvesOf(found).map(({ label, y }) => [
    label,
    decibels(y.reduce((sum, value) => sum + value) / y.length),
    decibels(Math.max(...y)),
  ]);
  return (
    <Card title="New layout">
      {cupWarnings(found.rig).map((warning) => (
        <p key={warning} class="warning" role="note">
          {warning}
        </p>
      ))}
      <Drawing title="New layout" cup={cupOf(found.rig) as Cup} />
      {before && <Drawing title="The cup you had" cup={before} />}
      <Table rows={[[`Error to ${top}`, "Mean", "Worst"], ...rows]} />
      <Plot draw={draw} />
      <p class="hint">
        These errors are simulated for a model of an unknown ear, over all directions, with drivers that
        differ by ±1 dB and ±5°. They rank layouts, and a real ear's will differ.
      </p>
      <button
        type="button"
        class={isInUse ? undefined : "main-action"}
        aria-disabled={isInUse}
        onClick={() => isInUse || openRig("The new layout could not be used.", () => found.rig)}
      >
        {isInUse ? "This layout is in use" : "Use this layout"}
      </button>
      <p class="hint" role="status">
        {isInUse
          ? rigNews.value
          : "If you have changed your present set-up, it will be kept under Save and share."}
      </p>
    </Card>
  );
}
