import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { rig } from "../rig.ts";
import {
  deleteKeptRig,
  findKeptRig,
  isPresetTitle,
  type KeptRig,
  keepRig,
  keptRigs,
  MAX_NAME_LENGTH,
  rigNews,
} from "./kept-rigs.ts";
import { openKeptRig } from "./open-rig.ts";

function KeepForm(): JSX.Element {
  /** Undefined until the user types: the rig's own name stands till then. */
  const typed = useSignal<string | undefined>(undefined);
  const shown = typed.value ?? (isPresetTitle(rig.value.name) ? "" : (rig.value.name ?? ""));
  const name = shown.trim();
  const keep = (event: Event): void => {
    event.preventDefault();
    if (rig.value.name !== name) rig.value = { ...rig.value, name };
    keepRig(rig.value, name);
    typed.value = undefined;
    rigNews.value = `Kept in this browser as “${name}”.`;
  };
  return (
    <form class="rig-keep" onSubmit={keep}>
      <label class="field">
        <span class="label">Name this rig</span>
        <input
          type="text"
          required
          pattern=".*\S.*"
          maxLength={MAX_NAME_LENGTH}
          placeholder="My desk"
          value={shown}
          onInput={(event) => {
            typed.value = event.currentTarget.value;
          }}
        />
      </label>
      <button type="submit">{keptRigs.value.some((kept) => kept.name === name) ? "Replace" : "Keep"}</button>
    </form>
  );
}

function KeptRow({ kept, isInUse }: { kept: KeptRig; isInUse: boolean }): JSX.Element {
  const remove = (): void => {
    if (!confirm(`Delete “${kept.name}” from this browser for good?`)) return;
    deleteKeptRig(kept);
    rigNews.value = `Deleted “${kept.name}”.`;
  };
  return (
    <li>
      <button
        type="button"
        class="rig-name"
        aria-current={isInUse}
        title={kept.name}
        onClick={() => openKeptRig(kept)}
      >
        {kept.name}
      </button>
      <button type="button" aria-label={`Delete ${kept.name}`} onClick={remove}>
        ×
      </button>
    </li>
  );
}

export function KeptRigs(): JSX.Element {
  const inUse = findKeptRig(rig.value);
  return (
    <>
      {keptRigs.value.length > 0 && (
        <div class="field">
          <span class="label" aria-hidden="true">
            Your rigs
          </span>
          <ul class="rig-list" aria-label="Your rigs">
            {keptRigs.value.map((kept) => (
              <KeptRow key={kept.name} kept={kept} isInUse={kept === inUse} />
            ))}
          </ul>
        </div>
      )}
      <KeepForm />
    </>
  );
}
