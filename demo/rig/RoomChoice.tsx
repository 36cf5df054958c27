import type { Rig } from "earfield";
import type { JSX } from "preact";
import { Choice } from "../ui/Choice.tsx";
import { rig, setRoom } from "./rig.ts";
import { fingerprint } from "./rig-text.ts";

/** A rig that names no room is taken to stand in an ordinary one. Volumes are in cubic metres. */
const ROOMS: { value: string; title: string; room: Rig["room"] }[] = [
  { value: "soft", title: "Soft", room: { volume: 50, reverberationSeconds: 0.25 } },
  { value: "ordinary", title: "Ordinary", room: undefined },
  { value: "echoing", title: "Echoing", room: { volume: 50, reverberationSeconds: 0.8 } },
];

/** The room that the forecast assumes. A measurement holds the real room, so it leaves nothing to choose. */
export function RoomChoice(): JSX.Element | null {
  const { room, measured } = rig.value;
  if (measured !== undefined) return null;
  const chosen = ROOMS.find((one) => fingerprint(one.room) === fingerprint(room));
  const options = chosen ? ROOMS : [...ROOMS, { value: "own", title: "As in the rig", room }];
  return (
    <div class="room-choice">
      <p class="hint" aria-hidden="true">
        Your room is
      </p>
      <Choice
        label="Your room is"
        isLabelHidden
        options={options}
        value={chosen?.value ?? "own"}
        onChange={(value) => setRoom(options.find((one) => one.value === value)?.room)}
      />
    </div>
  );
}
