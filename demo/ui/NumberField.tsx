import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useId } from "preact/hooks";

interface NumberFieldProps {
  label: string;
  isLabelHidden?: boolean;
  value: number | undefined;
  range: readonly [number, number];
  isWhole?: boolean;
  /** What an empty field means. Without it, a number is required. */
  placeholder?: string;
  onChange: (value: number | undefined) => void;
}

/** A bad number is explained, and changes nothing. */
export function NumberField(props: NumberFieldProps): JSX.Element {
  const { label, value, range, isWhole, placeholder, onChange } = props;
  const id = useId();
  const typed = useSignal<string | undefined>(undefined);
  const isRefused = useSignal(false);
  const commit = (text: string): void => {
    const number = Number(text.replace(",", ".").replace("−", "-"));
    const fits = number >= range[0] && number <= range[1] && (!isWhole || Number.isInteger(number));
    isRefused.value = text === "" ? placeholder === undefined : !fits;
    if (isRefused.value) return;
    typed.value = undefined;
    onChange(text === "" ? undefined : number);
  };
  return (
    <div class="field">
      <label class={props.isLabelHidden ? "visually-hidden" : "label"} for={id}>
        {label}
      </label>
      <input
        id={id}
        type="text"
        // A phone's decimal keypad may have no minus sign.
        inputMode={range[0] < 0 ? "text" : "decimal"}
        autocomplete="off"
        placeholder={placeholder}
        value={typed.value ?? value ?? ""}
        aria-invalid={isRefused.value}
        aria-describedby={`${id}-fault`}
        onInput={(event) => {
          typed.value = event.currentTarget.value;
        }}
        onChange={(event) => commit(event.currentTarget.value.trim())}
      />
      {isRefused.value && (
        <p id={`${id}-fault`} class="fault" role="alert">
          Give a {isWhole ? "whole number" : "number"} from {range[0]} to {range[1]}.
        </p>
      )}
    </div>
  );
}
