import { useSignal } from "@preact/signals";
import type { ComponentChildren, JSX } from "preact";
import { toProblem } from "../../problems/problems.ts";

interface CameraFormProps {
  action: string;
  hint: string;
  /** `text` gives what was typed in a named field. What this throws is shown beside the fields. */
  onSubmit: (text: (name: string) => string) => void;
  children: ComponentChildren;
}

/** Fields that make sense only together, so that a button takes them on. */
export function CameraForm({ action, hint, onSubmit, children }: CameraFormProps): JSX.Element {
  const fault = useSignal("");
  const submit = (form: HTMLFormElement): void => {
    const data = new FormData(form);
    try {
      onSubmit((name) => String(data.get(name)).trim());
      fault.value = "";
    } catch (error) {
      fault.value = toProblem(error, "").cure;
    }
  };
  return (
    <form
      class="stack"
      onSubmit={(event) => {
        event.preventDefault();
        submit(event.currentTarget);
      }}
    >
      <p class="hint" aria-live="polite">
        {hint}
      </p>
      <div class="camera-fields">
        {children}
        <button type="submit">{action}</button>
      </div>
      {fault.value && (
        <p class="fault" role="alert">
          {fault.value}
        </p>
      )}
    </form>
  );
}
