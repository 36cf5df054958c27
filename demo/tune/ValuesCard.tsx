import type { JSX } from "preact";
import { Card } from "../ui/Card.tsx";
import { NumberField } from "../ui/NumberField.tsx";
import { parseLength } from "../ui/units/length.ts";
import { lengthUnit } from "../ui/units/units.ts";
import { draft, edit, isSameTuning, listener, saved } from "./progress.ts";
import { RANGES, UNTUNED } from "./search.ts";

const toHundredths = (value: number): number => Number(value.toFixed(2));

export function ValuesCard(): JSX.Element {
  const shown = draft.value ?? saved.value;
  const unit = lengthUnit.value;
  const fields = [
    { key: "headSize", label: "Head size, %", scale: 100 },
    { key: "centring", label: `Centring, ${unit}`, scale: 1 / (parseLength("1", unit) ?? 1) },
    { key: "strength", label: "Strength, %", scale: 100 },
  ] as const;
  return (
    <Card title="Values">
      <div class="tune-values">
        {fields.map(({ key, label, scale }) => {
          const [low, high] = RANGES[key];
          return (
            <NumberField
              key={`${key} ${listener.value}`}
              label={label}
              value={toHundredths(shown[key] * scale)}
              range={[toHundredths(low * scale), toHundredths(high * scale)]}
              // A limit that was rounded for show may lie just outside the real one.
              onChange={(typed = 0) =>
                edit({ [key]: Math.min(high, Math.max(low, Number((typed / scale).toFixed(6)))) })
              }
            />
          );
        })}
      </div>
      <p class="hint">
        Centring is how far you sit to the left of the rig's seat. To the right, it is negative.
      </p>
      <button type="button" disabled={isSameTuning(shown, UNTUNED)} onClick={() => edit(UNTUNED)}>
        Reset
      </button>
    </Card>
  );
}
