import type { JSX } from "preact";
import { useId } from "preact/hooks";

interface SelectProps<T> {
  label: string;
  options: readonly { value: T; title: string; isDisabled?: boolean }[];
  value: string;
  onChange: (value: T) => void;
}

export function Select<T extends string>({ label, options, value, onChange }: SelectProps<T>): JSX.Element {
  const id = useId();
  return (
    <div class="field">
      <label class="label" for={id}>
        {label}
      </label>
      <select
        id={id}
        value={value}
        onChange={(event) => onChange(options[event.currentTarget.selectedIndex].value)}
      >
        {options.map((option) => (
          <option key={option.value} value={option.value} disabled={option.isDisabled}>
            {option.title}
          </option>
        ))}
      </select>
    </div>
  );
}
