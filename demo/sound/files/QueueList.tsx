import type { JSX } from "preact";
import { FileButton } from "../../ui/FileButton.tsx";
import { Icon } from "../../ui/Icon.tsx";
import { addAudioFiles, chooseAudioFiles, goTo, queue, remove, type Track } from "./playlist.ts";

/** The button that was pressed goes with its row, so the focus moves to a neighbour, or to the first button above. */
function removeRow(track: Track, button: HTMLElement): void {
  const row = button.closest("li");
  const beside =
    queue.peek().tracks.length > 2 ? (row?.nextElementSibling ?? row?.previousElementSibling) : null;
  (beside ?? button.closest(".queue"))?.querySelector("button")?.focus();
  void remove(track);
}

export function QueueList(): JSX.Element {
  const { tracks, current } = queue.value;
  return (
    <div class="queue stack">
      <div class="row">
        <FileButton
          label="Choose sounds…"
          accept="audio/*,video/*,.amb,.caf"
          takesSeveral
          onFiles={chooseAudioFiles}
        />
        {current && (
          <FileButton
            label="Add more…"
            accept=".amb,.caf,audio/*,video/*"
            takesSeveral
            onFiles={addAudioFiles}
          />
        )}
      </div>
      {tracks.length > 1 && (
        <ol aria-label="Queue">
          {tracks.map((track) => (
            <li key={track.id} aria-current={track === current}>
              <button type="button" class="queue-track" title={track.name} onClick={() => goTo(track)}>
                <span>{track.name}</span>
              </button>
              <button
                type="button"
                class="icon-button"
                aria-label={`Remove ${track.name}`}
                onClick={(event) => removeRow(track, event.currentTarget)}
              >
                <Icon name="remove" />
              </button>
            </li>
          ))}
        </ol>
      )}
    </div>
  );
}
