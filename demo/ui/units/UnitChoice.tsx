import type { JSX } from "preact";
import { bind } from "../bind.ts";
import { Choice } from "../Choice.tsx";
import { lengthUnit } from "./units.ts";

const UNITS = [
  { value: "cm", title: "cm" },
  { value: "in", title: "inches" },
] as const;

export function UnitChoice({ isLabelHidden }: { isLabelHidden?: boolean }): JSX.Element {
  return <Choice label="Unit" isLabelHidden={isLabelHidden} options={UNITS} {...bind(lengthUnit)} />;
}
