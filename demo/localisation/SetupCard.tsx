import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { OutputSelect } from "../devices/OutputSelect.tsx";
import { attempt } from "../problems/problems.ts";
import { headOfOption, headOptions } from "../rig/head.ts";
import { hasSpeakers } from "../rig/kinds.ts";
import { rig } from "../rig/rig.ts";
import { bind } from "../ui/bind.ts";
import { Card } from "../ui/Card.tsx";
import { NumberField } from "../ui/NumberField.tsx";
import { Select } from "../ui/Select.tsx";
import { phase, solvedFraction, startRun } from "./progress.ts";
import { MAX_CONDITIONS, MAX_NAME_LENGTH, SEED_RANGE, TRIALS_RANGE } from "./run.ts";
import { addCondition, type ConditionKind, changeSetup, describeRig, mixesHardware, setup } from "./setup.ts";

function ConditionForm(): JSX.Element {
  const name = useSignal("");
  const kind = useSignal<ConditionKind>("live");
  const head = useSignal("average");
  const kinds = [
    { value: "live", title: "The present rig, live" },
    {
      value: "audition",
      title: "The present rig, auditioned on headphones",
      isDisabled: !hasSpeakers(rig.value),
    },
    { value: "headphones", title: "Plain headphones, as a reference" },
  ] as const;
  const add = (event: Event): void => {
    event.preventDefault();
    void attempt("localisation", "That condition could not be added.", () => {
      addCondition(name.value, kind.value, headOfOption(head.value));
      name.value = "";
    });
  };
  return (
    <form class="condition-form" onSubmit={add}>
      <Select label="Condition" options={kinds} {...bind(kind)} />
      {kind.value !== "live" && <Select label="Listening head" options={headOptions.value} {...bind(head)} />}
      <label class="field">
        <span class="label">Name (optional)</span>
        <input
          type="text"
          maxLength={MAX_NAME_LENGTH}
          value={name.value}
          onInput={(event) => {
            name.value = event.currentTarget.value;
          }}
        />
      </label>
      <button type="submit">Add condition</button>
    </form>
  );
}

export function SetupCard(): JSX.Element {
  const { conditions, trialsEach, seed } = setup.value;
  const isPreparing = phase.value === "preparing";
  const remove = (name: string): void =>
    changeSetup({ conditions: conditions.filter((one) => one.name !== name) });
  return (
    <Card title="New test">
      <p class="hint">
        You hear bursts of noise, and say where each came from. Each condition is a copy of the rig as it was
        when you added it. To compare rigs, change the rig under Listen and add another condition.
      </p>
      {conditions.map(({ name, rig }) => (
        <div key={name} class="condition">
          <div>
            {name}
            {name !== describeRig(rig) && <p class="hint">{describeRig(rig)}</p>}
          </div>
          <button type="button" aria-label={`Remove ${name}`} onClick={() => remove(name)}>
            Remove
          </button>
        </div>
      ))}
      {conditions.length < MAX_CONDITIONS ? (
        <ConditionForm />
      ) : (
        <p class="hint">A test holds at most {MAX_CONDITIONS} conditions.</p>
      )}
      {mixesHardware(setup.value) && (
        <p class="fault" role="status">
          Only some of these conditions are for ordinary headphones, but they all play in turn on one output.
          Unless you mean that, test them in separate runs.
        </p>
      )}
      <NumberField
        label="Trials for each condition"
        value={trialsEach}
        range={TRIALS_RANGE}
        isWhole
        onChange={(value) => changeSetup({ trialsEach: value ?? trialsEach })}
      />
      <NumberField
        label="Seed"
        value={seed}
        range={SEED_RANGE}
        isWhole
        onChange={(value) => changeSetup({ seed: value ?? seed })}
      />
      <OutputSelect />
      <button type="button" class="main-action" disabled={conditions.length === 0} onClick={startRun}>
        {isPreparing ? "Preparing…" : "Start the test"}
      </button>
      {isPreparing && <progress aria-label="Preparing" value={solvedFraction.value} />}
    </Card>
  );
}
