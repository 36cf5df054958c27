import type { JSX } from "preact";
import { missingEars, type Step } from "../progress.ts";
import { closeStudio } from "../sounds.ts";
import { goTo, progress, setback, update } from "../state.ts";

interface NextProps {
  to: Step;
  isMain?: boolean;
  children?: string;
}

export function Next({ to, isMain = true, children = "Continue" }: NextProps): JSX.Element {
  return (
    <button type="button" class={isMain ? "main-action" : undefined} onClick={() => goTo(to)}>
      {children}
    </button>
  );
}

export function recordBy(way: "browser" | "phone"): void {
  closeStudio();
  setback.value = undefined;
  update({ way });
}

export const firstEarToRecord = (): Step => missingEars(progress.value).at(0) ?? "left";

export function PhoneButton(): JSX.Element {
  const change = (): void => {
    recordBy("phone");
    goTo(progress.value.step === "result" ? "result" : firstEarToRecord());
  };
  return (
    <button type="button" onClick={change}>
      Record with a phone instead
    </button>
  );
}

/** What stopped the guide, with its cure. */
export function SetbackNote(): JSX.Element | null {
  const shown = setback.value;
  if (!shown) return null;
  return (
    <div class="measure-verdict stack" role="alert">
      <p>
        <strong>{shown.what}</strong> {shown.cure}
      </p>
      {shown.suggestsPhone && (
        <div class="row">
          <PhoneButton />
        </div>
      )}
    </div>
  );
}
