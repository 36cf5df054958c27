import type { JSX } from "preact";
import { attempt } from "../problems/problems.ts";
import { Checkbox } from "../ui/Checkbox.tsx";
import { Choice } from "../ui/Choice.tsx";
import { FileButton } from "../ui/FileButton.tsx";
import { Select } from "../ui/Select.tsx";
import { type Head, openingHeadOf, openOwnHead, ownHeadFile, STOCK_HEADS, setHead } from "./head.ts";
import { ofListener, rig, setMethod, setProfile } from "./rig.ts";

const PROFILES = [
  { value: "robust", title: "Robust" },
  { value: "exact", title: "Exact" },
  { value: "majdak", title: "Majdak" },
] as const;

const PROFILE_HINTS = {
  robust: "Works for most people, and keeps the tone of your speakers.",
  exact: "Cancels most deeply with a measurement of your own head. With any other, it colours the sound.",
  majdak: "The recipe of Majdak, Masiero and Fels (2013), for repeating their experiment.",
};

const METHODS = [
  { value: "inverse", title: "Inverse" },
  { value: "beams", title: "Beams" },
] as const;

const METHOD_HINTS: Record<string, string> = {
  inverse: "Solves for all the drivers at once.",
  beams: "Aims a beam at each ear, then cancels what still crosses over.",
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
      <p class="hint">
        The filters are made for this head. A measurement of your own head comes as a SOFA file.
      </p>
      <FileButton
        label={openingHeadOf.value === listener ? "Reading…" : "Open your own SOFA file…"}
        accept=".sofa"
        onFiles={(chosen) => openOwnHead(listener, chosen)}
      />
    </>
  );
}

export function HeadSettings(): JSX.Element {
  const { speakers, listeners, design } = rig.value;
  const hasDriversToSpare = speakers.length > 2 * listeners.length;
  return (
    <>
      {listeners.map(({ head }, listener) => (
        <HeadFields key={listener} listener={listener} head={head} />
      ))}
      {(hasDriversToSpare || design.method === "beams") && (
        <>
          <Choice
            label="Method"
            options={METHODS}
            value={design.method}
            onChange={(method) => attempt("rig", "That method could not be used.", () => setMethod(method))}
          />
          <p class="hint">{METHOD_HINTS[design.method]}</p>
        </>
      )}
      {speakers.length > 0 && (
        <>
          <Choice label="Filters" options={PROFILES} value={design.profile} onChange={setProfile} />
          <p class="hint">{PROFILE_HINTS[design.profile]}</p>
        </>
      )}
    </>
  );
}
