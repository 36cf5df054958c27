import type { JSX } from "preact";
import { Checkbox } from "../ui/Checkbox.tsx";
import { Select } from "../ui/Select.tsx";
import { headOfOption, headOptions, optionOf, setAuditionHead } from "./head.ts";
import { rig } from "./rig.ts";

export function AuditionFields(): JSX.Element {
  const head = rig.value.audition?.head;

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
            options={headOptions.value}
            value={optionOf(head)}
            onChange={(value) => setAuditionHead(headOfOption(value))}
          />
          <p class="hint">
            You hear what these speakers would deliver to that head, with no room. If the filters were
            designed for the same head, they sound better here than they would for a real listener.
          </p>
        </>
      )}
    </>
  );
}
