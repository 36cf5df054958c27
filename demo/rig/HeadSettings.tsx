import type { JSX } from "preact";
import { attempt } from "../problems/problems.ts";
import { Checkbox } from "../ui/Checkbox.tsx";
import { Choice } from "../ui/Choice.tsx";
import { FileButton } from "../ui/FileButton.tsx";
import { Select } from "../ui/Select.tsx";
import { type Head, openingHeadOf, openOwnHead, ownHeadFile, setHead } from "./head.ts";
import { type Choices, methodChoices, profileChoices } from "./kinds.ts";
import { ofListener, rig, setMethod, setProfile } from "./rig.ts";
import { isStockHead, STOCK_HEADS } from "./stock-heads.ts";

function HeadFields({ listener, head }: { listener: number; head: Head }): JSX.Element {
  const file = head.model === "sofa" ? head.file : ownHeadFile[listener].value;
  const options = [
    ...STOCK_HEADS,
    ...(head.model === "free-field" ? [{ value: head.model, title: "None (free field)" }] : []),
    ...(file === null ? [] : [{ value: "sofa", title: file }]),
  ];
  const choose = (model: string): void => {
    if (isStockHead(model)) setHead(listener, model);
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
      <p class="hint">
        The filters are made for this head. The average head is fitted to many people, and KEMAR is a dummy
        head. A measurement of your own head comes as a SOFA file.
        {rig.value.listeners[listener].tuning && " A tuning fits one head, so tune again if you change it."}
      </p>
      <FileButton
        label={openingHeadOf.value === listener ? "Reading…" : "Open your own SOFA file…"}
        accept=".sofa"
        onFiles={(chosen) => openOwnHead(listener, chosen)}
      />
    </>
  );
}

function HintedChoice<Name extends string>(props: {
  label: string;
  choices: Choices<Name> | undefined;
  onChange: (name: Name) => void;
}): JSX.Element | null {
  if (!props.choices) return null;
  const { options, value, hint } = props.choices;
  return (
    <>
      <Choice label={props.label} options={options} value={value} onChange={props.onChange} />
      {hint && <p class="hint">{hint}</p>}
    </>
  );
}

export function HeadSettings(): JSX.Element {
  return (
    <>
      {rig.value.listeners.map(({ head }, listener) => (
        <HeadFields key={listener} listener={listener} head={head} />
      ))}
      <HintedChoice
        label="Method"
        choices={methodChoices(rig.value)}
        onChange={(method) => attempt("rig", "That method could not be used.", () => setMethod(method))}
      />
      <HintedChoice label="Filters" choices={profileChoices(rig.value)} onChange={setProfile} />
    </>
  );
}
