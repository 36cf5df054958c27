import type { JSX } from "preact";
import { attempt } from "../problems/problems.ts";
import { type Driver, drivers, rewire, type Wiring } from "../rig/drivers.ts";
import { NumberField } from "../ui/NumberField.tsx";
import { soloedDriver } from "./walk-through.ts";

const NUMBERS = [
  { key: "channel", title: "Channel", unit: "", range: [1, 128] },
  { key: "trimDb", title: "Trim", unit: " (dB)", range: [-60, 20] },
  { key: "delayMs", title: "Delay", unit: " (ms)", range: [0, 100] },
] as const;

function WiringRow({ at, driver }: { at: number; driver: Driver }): JSX.Element {
  const change = (wiring: Partial<Wiring>): Promise<boolean> =>
    attempt("rig", "That wiring could not be used.", () => rewire(at, wiring));
  return (
    <tr aria-current={soloedDriver.value === at}>
      <th scope="row">
        {at + 1} <span class="hint">{driver.place}</span>
      </th>
      {NUMBERS.map(({ key, title, range }) => (
        <td key={key}>
          <NumberField
            label={`${title} of driver ${at + 1}`}
            isLabelHidden
            value={driver[key]}
            range={range}
            isWhole={key === "channel"}
            onChange={(value) => change({ [key]: value })}
          />
        </td>
      ))}
      <td>
        <label class="checkbox">
          <input
            type="checkbox"
            aria-label={`Invert driver ${at + 1}`}
            checked={driver.invert}
            onChange={(event) => change({ invert: event.currentTarget.checked })}
          />
        </label>
      </td>
    </tr>
  );
}

export function WiringTable(): JSX.Element {
  return (
    <table class="wiring">
      <thead>
        <tr>
          {["Driver", ...NUMBERS.map(({ title, unit }) => title + unit), "Invert"].map((title) => (
            <th key={title} scope="col" class="label">
              {title}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {drivers.value.map((driver, at) => (
          <WiringRow key={at} at={at} driver={driver} />
        ))}
      </tbody>
    </table>
  );
}
