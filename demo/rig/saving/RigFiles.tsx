import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { attempt } from "../../problems/problems.ts";
import { FileButton } from "../../ui/FileButton.tsx";
import { rig } from "../rig.ts";
import { KeptRigs } from "./KeptRigs.tsx";
import { rigNews } from "./kept-rigs.ts";
import { limitsOfLink, linkTo } from "./link.ts";
import { openRigFile, saveRigFile } from "./rig-file.ts";

async function isCopied(text: string): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    return false;
  }
}

function selectAll(input: HTMLInputElement | null): void {
  input?.focus();
  input?.select();
}

/** Keeps, opens, saves and shares the rig. */
export function RigFiles(): JSX.Element {
  /** A link that the clipboard refused. It is shown for as long as the news that tells of it. */
  const refused = useSignal<{ link: string; news: string } | undefined>(undefined);
  const host = useRef<HTMLDivElement>(null);
  const news = rigNews.value;
  // A link, a drop or a preset brings news while these controls are folded away.
  useEffect(() => {
    if (news) host.current?.closest("details")?.setAttribute("open", "");
  }, [news]);
  const share = async (): Promise<void> => {
    const shared = rig.value;
    const link = await linkTo(shared);
    const isDone = await isCopied(link);
    const outcome = isDone
      ? "The link is copied."
      : "The browser would not copy the link. Copy it from here.";
    rigNews.value = [outcome, ...limitsOfLink(shared)].join(" ");
    refused.value = isDone ? undefined : { link, news: rigNews.value };
  };
  return (
    <div class="rig-files" ref={host}>
      <KeptRigs />
      <div class="rig-actions">
        <FileButton label="Open a rig file…" accept=".json,.jsonc" onFiles={openRigFile} />
        <button type="button" onClick={saveRigFile}>
          Save as a file
        </button>
        <button type="button" onClick={() => attempt("rig", "No link could be made.", share)}>
          Copy a link
        </button>
      </div>
      <p class={news ? "hint" : "visually-hidden"} aria-live="polite">
        {news}
      </p>
      {refused.value?.news === news && (
        <input
          type="text"
          readOnly
          aria-label="Link to this rig"
          value={refused.value.link}
          ref={selectAll}
        />
      )}
    </div>
  );
}
