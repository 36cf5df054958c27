import type { JSX } from "preact";
import { type Head, openingHeadOf, openOwnHead, ownHeadFile, STOCK_HEADS, setHead } from "../state/head.ts";
import { attempt } from "../state/problems.ts";
import { ofListener, rig, setProfile } from "../state/rig.ts";
import { Card } from "./Card.tsx";
import { Checkbox } from "./Checkbox.tsx";
import { Choice } from "./Choice.tsx";
import { FileButton } from "./FileButton.tsx";
import { Select } from "./Select.tsx";

const PROFILES = [
  { value: "robust", title: "Robust" },
  { value: "exact", title: "Exact" },
] as const;

const PROFILE_HINTS = {
  robust: "Works for most people, and keeps the tone of your speakers.",
  exact: "Cancels most deeply with a measurement of your own head. With any other, it colours the sound.",
};

function HeadFields({ listener, head }: { listener: number; head: Head }): JSX.Element {
  const file = head.model === "sofa" ? head.file : ownHeadFile[listener].value;
  const options = [
    ...STOCK_HEADS,
    ...(head.model === "free-field" ? [{ value: head.model, title: "None (free field)" }] : []),
    ...(file === null ? [] : [{ value: "sofa", title: file }]),
  ];
  const choose = (model: string): void => {
    if (model === "kemar" || model === "sphere") setHead(listener, model);
    else if (file !== null) setHead(listener, { model: "sofa", file, mirror: false });
  };
  return (
    <>
      <Select
        label={ofListener("Head", listener)}
        options={options}
        value={head.model}
        onChange={(model) => attempt("head", "That head could not be used.", () => choose(model))}
      />
      {head.model === "sofa" && (
        <Checkbox
          label="Mirror the file's left and right"
          isChecked={head.mirror}
          onChange={(mirror) => setHead(listener, { ...head, mirror })}
        />
      )}
      <FileButton
        label={openingHeadOf.value === listener ? "Reading…" : "Open your own SOFA file…"}
        accept=".sofa"
        onFile={(chosen) => openOwnHead(listener, chosen)}
      />
    </>
  );
}

export function HeadPanel(): JSX.Element {
  const { listeners, design } = rig.value;
  return (
    <Card title="Head and filters">
      {listeners.map(({ head }, listener) => (
        <HeadFields key={listener} listener={listener} head={head} />
      ))}
      <Choice label="Filters" options={PROFILES} value={design.profile} onChange={setProfile} />
      <p class="hint">{PROFILE_HINTS[design.profile]}</p>
    </Card>
  );
}
