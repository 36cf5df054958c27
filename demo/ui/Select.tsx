import type { JSX } from "preact";
import { useId } from "preact/hooks";

interface SelectProps<T> {
  label: string;
  isLabelHidden?: boolean;
  /** Those of one group must stand together. */
  options: readonly { value: T; title: string; group?: string; isDisabled?: boolean }[];
  value: string;
  onChange: (value: T) => void;
}

export function Select<T extends string>(props: SelectProps<T>): JSX.Element {
  const { label, isLabelHidden, options, value, onChange } = props;
  const id = useId();
  const optionsOf = (group: string | undefined): JSX.Element[] =>
    options
      .filter((option) => option.group === group)
      .map((option) => (
        <option key={option.value} value={option.value} disabled={option.isDisabled}>
          {option.title}
        </option>
      ));
  return (
    <div class="field">
      <label class={isLabelHidden ? "visually-hidden" : "label"} for={id}>
        {label}
      </label>
      <select
        id={id}
        value={value}
        onChange={(event) => onChange(options[event.currentTarget.selectedIndex].value)}
      >
        {[...new Set(options.map(({ group }) => group))].flatMap((group) =>
          group === undefined ? (
            optionsOf(group)
          ) : (
            <optgroup key={group} label={group}>
              {optionsOf(group)}
            </optgroup>
          ),
        )}
      </select>
    </div>
  );
}
