import "./AboutView.css";
import type { JSX } from "preact";
import { Card } from "../components/Card.tsx";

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
          timed to arrive at the same moment. The two cancel, and the sound leaves the speakers behind.
        </p>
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
        <p>Your sound, camera picture, files and settings stay on this device.</p>
        <p>
          The dummy head, KEMAR, was measured by Bill Gardner and Keith Martin at the MIT Media Lab, in 1994.
        </p>
      </Card>
    </div>
  );
}
