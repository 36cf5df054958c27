import type { JSX } from "preact";
import type { Ear } from "../../playback/ear-check.ts";
import { HOLDING } from "./holding-shapes.ts";

interface HoldingPictureProps {
  ear: Ear;
  isPhone: boolean;
  isSweeping?: boolean;
}

export function HoldingPicture({ ear, isPhone, isSweeping = false }: HoldingPictureProps): JSX.Element {
  const { canal } = HOLDING;
  const how = isPhone ? "The phone reaches it from behind." : "Its cable hangs over the ear.";
  return (
    <svg
      class="setup-picture"
      viewBox="0 0 260 240"
      role="img"
      aria-label={`The microphone is at the opening of the ${ear} ear. ${how} No hand is in front of the ear or beside it.`}
      data-ear={ear}
      data-sweeping={isSweeping}
    >
      <g transform={ear === "right" ? "matrix(-1 0 0 1 260 0)" : undefined}>
        <path class="setup-head" d={HOLDING.head} />
        {[HOLDING.eye, HOLDING.ear, HOLDING.fold].map((d) => (
          <path key={d} d={d} />
        ))}
        {HOLDING.waves.map((d) => (
          <path key={d} class="setup-wave" d={d} />
        ))}
        <path class={isPhone ? "setup-phone" : "setup-cable"} d={isPhone ? HOLDING.phone : HOLDING.cable} />
        <circle class="setup-halo" cx={canal.x} cy={canal.y} r={13} />
        <circle class="setup-microphone" cx={canal.x} cy={canal.y} r={6} />
      </g>
      <text x={130} y={234}>
        Your {ear} ear
      </text>
    </svg>
  );
}
