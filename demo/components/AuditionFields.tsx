import type { JSX } from "preact";
import { ownHeadFiles, STOCK_HEADS, setAuditionHead } from "../state/head.ts";
import { rig } from "../state/rig.ts";
import { Checkbox } from "./Checkbox.tsx";
import { Select } from "./Select.tsx";

const OWN = "file:";

export function AuditionFields(): JSX.Element {
  const head = rig.value.audition?.head;
  const options = [...STOCK_HEADS, ...ownHeadFiles.value.map((file) => ({ value: OWN + file, title: file }))];
  const choose = (value: string): void =>
    setAuditionHead(
      value === "kemar" || value === "sphere"
        ? value
        : { model: "sofa", file: value.slice(OWN.length), mirror: false },
    );
  return (
    <>
      <Checkbox
        label="Listen on headphones"
        isChecked={head !== undefined}
        onChange={(isOn) => setAuditionHead(isOn ? rig.value.listeners[0].head : undefined)}
      />
      {head && (
        <>
          <Select
            label="Through the ears of"
            options={options}
            value={head.model === "sofa" ? OWN + head.file : head.model}
            onChange={choose}
          />
          <p class="hint">
            Simulates what these speakers would deliver to that head, with no room. The head that the filters
            are designed for flatters them.
          </p>
        </>
      )}
    </>
  );
}
