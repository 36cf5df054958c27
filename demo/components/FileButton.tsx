import type { JSX } from "preact";
import { useRef } from "preact/hooks";

interface FileButtonProps {
  label: string;
  accept: string;
  onFile: (file: File) => void;
}

export function FileButton({ label, accept, onFile }: FileButtonProps): JSX.Element {
  const picker = useRef<HTMLInputElement>(null);
  const take = (input: HTMLInputElement): void => {
    const file = input.files?.[0];
    // Cleared, so that the same file can be chosen again once it is mended.
    input.value = "";
    if (file) onFile(file);
  };
  return (
    <>
      <button type="button" onClick={() => picker.current?.click()}>
        {label}
      </button>
      <input
        ref={picker}
        type="file"
        hidden
        accept={accept}
        onChange={(event) => take(event.currentTarget)}
      />
    </>
  );
}
