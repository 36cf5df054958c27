import type { JSX } from "preact";
import { head, isOpeningHead, openOwnHead, ownHeadFile, setHead } from "../state/head.ts";
import { attempt } from "../state/problems.ts";
import { rig, setProfile } from "../state/rig.ts";
import { Card } from "./Card.tsx";
import { Checkbox } from "./Checkbox.tsx";
import { Choice } from "./Choice.tsx";
import { FileButton } from "./FileButton.tsx";
import { Select } from "./Select.tsx";

const STOCK_HEADS = [
  { value: "kemar", title: "Average head (KEMAR)" },
  { value: "sphere", title: "Sphere" },
];

const PROFILES = [
  { value: "robust", title: "Robust" },
  { value: "exact", title: "Exact" },
] as const;

const PROFILE_HINTS = {
  robust: "Works for most people, and keeps the tone of your speakers.",
  exact: "Cancels most deeply with a measurement of your own head. With any other, it colours the sound.",
};

export function HeadPanel(): JSX.Element {
  const current = head.value;
  const file = current.model === "sofa" ? current.file : ownHeadFile.value;
  const { profile } = rig.value.design;
  const choose = (model: string): void => {
    if (model === "kemar" || model === "sphere") setHead(model);
    else if (file !== null) setHead({ model: "sofa", file, mirror: false });
  };
  return (
    <Card title="Head and filters">
      <Select
        label="Head"
        options={file === null ? STOCK_HEADS : [...STOCK_HEADS, { value: "sofa", title: file }]}
        value={current.model}
        onChange={(model) => attempt("head", "That head could not be used.", () => choose(model))}
      />
      {current.model === "sofa" && (
        <Checkbox
          label="Mirror the file's left and right"
          isChecked={current.mirror}
          onChange={(mirror) => setHead({ ...current, mirror })}
        />
      )}
      <FileButton
        label={isOpeningHead.value ? "Reading…" : "Open your own SOFA file…"}
        accept=".sofa"
        onFile={openOwnHead}
      />
      <Choice label="Filters" options={PROFILES} value={profile} onChange={setProfile} />
      <p class="hint">{PROFILE_HINTS[profile]}</p>
    </Card>
  );
}
