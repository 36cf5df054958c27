import type { Signal } from "@preact/signals";

/** The props that tie a control to a signal, both ways. */
export const bind = <T>(state: Signal<T>): { value: T; onChange: (value: T) => void } => ({
  value: state.value,
  onChange: (value) => {
    state.value = value;
  },
});
