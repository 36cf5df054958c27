import type { JSX } from "preact";
import { useId } from "preact/hooks";

interface ChoiceProps<T> {
  label: string;
  isLabelHidden?: boolean;
  options: readonly { value: T; title: string }[];
  value: string;
  onChange: (value: T) => void;
}

/** One of a few, side by side. They are radio buttons, so the arrow keys work. */
export function Choice<T extends string>(props: ChoiceProps<T>): JSX.Element {
  const name = useId();
  return (
    <fieldset class="choice">
      <legend class={props.isLabelHidden ? "visually-hidden" : "label"}>{props.label}</legend>
      <div>
        {props.options.map(({ value, title }) => (
          <label key={value}>
            <input
              type="radio"
              name={name}
              checked={value === props.value}
              onChange={() => props.onChange(value)}
            />
            {title}
          </label>
        ))}
      </div>
    </fieldset>
  );
}
