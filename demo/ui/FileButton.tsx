import type { JSX } from "preact";
import { useRef } from "preact/hooks";

interface FileButtonProps {
  label: string;
  accept: string;
  takesSeveral?: boolean;
  onFiles: (...files: File[]) => void;
}

export function FileButton({ label, accept, takesSeveral, onFiles }: FileButtonProps): JSX.Element {
  const picker = useRef<HTMLInputElement>(null);
  const take = (input: HTMLInputElement): void => {
    const files = [...(input.files ?? [])];
    // Cleared, so that the same file can be chosen again once it is mended.
    input.value = "";
    if (files.length > 0) onFiles(...files);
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
        multiple={takesSeveral}
        accept={accept}
        onChange={(event) => take(event.currentTarget)}
      />
    </>
  );
}
