import type { JSX } from "preact";
import { Card } from "../ui/Card.tsx";

/** How a sound reaches the left ear only. */
function Cancelling(): JSX.Element {
  return (
    <svg
      class="about-figure"
      viewBox="0 0 340 215"
      role="img"
      aria-label="The left speaker's sound reaches the left ear, and leaks to the right. The right speaker sends its opposite there."
    >
      <g class="about-left">
        <path d="M78 40 144 168" />
        <path d="M78 40 196 166" stroke-dasharray="1 6" />
        <rect x={62} y={10} width={32} height={30} rx={7} />
        <ellipse cx={145} cy={178} rx={5} ry={9} />
      </g>
      <g class="about-right">
        <path d="M262 40 196 166" stroke-dasharray="1 6" />
        <rect x={246} y={10} width={32} height={30} rx={7} />
      </g>
      <ellipse class="about-head" cx={195} cy={178} rx={5} ry={9} />
      <path class="about-head" d="M164 153Q170 141 176 153A23 26 0 1 1 164 153z" />
      <text x={96} y={110} text-anchor="end">
        The sound
      </text>
      <text x={136} y={86}>
        Its leak
      </text>
      <text x={240} y={110}>
        The opposite
      </text>
      <text x={130} y={183} text-anchor="end">
        Heard here
      </text>
      <text x={210} y={183}>
        Cancelled here
      </text>
    </svg>
  );
}

export function AboutView(): JSX.Element {
  return (
    <div class="about">
      <Card title="One sound for each ear">
        <p>
          Headphones give each ear its own sound, which is how a binaural recording puts a voice at your
          shoulder. Speakers cannot: each one reaches both ears.
        </p>
        <p>
          earfield works out what will leak to the wrong ear, and has the other speaker send its opposite,
          timed to arrive at the same moment. The two cancel, and the sound can leave the speakers behind. In
          a real room they cancel only in part, and the Listen view shows how much you can expect.
        </p>
        <Cancelling />
      </Card>
      <Card title="Getting the best from it">
        <ul>
          <li>Measure from the middle of each speaker, then type the lengths or drag the plan to match.</li>
          <li>Press “Follow my head”, or keep to the centre line: a few centimetres matter.</li>
          <li>Sit close, and away from walls. Echoes are not cancelled.</li>
          <li>Turn off “spatial sound” and other effects in your system, and centre its balance.</li>
          <li>Play binaural recordings. Ordinary stereo only gets wider.</li>
        </ul>
      </Card>
      <Card title="Privacy and credit">
        <p>
          Your sound, files and settings stay on this device. So does the camera's picture: your face is found
          inside this page, and nothing is recorded.
        </p>
        <p>
          The average head is fitted to people in the HUTUBS database, which Fabian Brinkmann and others made
          at TU Berlin. It is used, in altered form, under the{" "}
          <a href="https://creativecommons.org/licenses/by/4.0/" rel="noreferrer">
            CC BY 4.0 licence
          </a>
          . It also draws on the SADIE database of the University of York, under the Apache 2.0 licence.
        </p>
        <p>
          The dummy head, KEMAR, was measured by Bill Gardner and Keith Martin at the MIT Media Lab, in 1994.
        </p>
      </Card>
    </div>
  );
}
