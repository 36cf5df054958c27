import { readFileSync } from "node:fs";
import { expect, it } from "vitest";

/** Each name is promised for ever. Add one only on purpose, and never take one away. */
const PROMISED = {
  index: {
    values: `EarfieldError builderFiles createConvolver designFilters exportFilters exportNames outputChannels
      parseRig parseRigText presetNames speakerPair`,
    types: `ConvolverOptions DesignedFilters ExportedFilters FilterMatrix LoadOptions MatrixConvolver Pose
      Rig RigInput RigObject Vector3`,
  },
  web: {
    values: `connectPlayer createEngine findPlayer openSoundFile`,
    types: `Bed Engine EngineContext EngineDestination EngineOptions Place PlayerInfo PlayerLink
      SoundFile SourceNode`,
  },
  tracking: {
    values: `composePoses createCameraTracker createMidiTracker createNetworkTracker createReplayTracker
      createTracker offsetFrom`,
    types: `CameraOptions CameraSight CameraTracker LearnOptions MidiMapping MidiTracker MidiTrackerOptions
      NetworkTrackerOptions PoseSink PoseSource ReplayOptions TrackedPose Tracker TrackerAxis
      TrackerState`,
  },
  analysis: {
    values: `analyzeRig computeResponse contourPath cupWarnings htmlReport layOutCup linePlot mapPlot
      placeSpeakers reportSections scoreLocalisation toInterauralPolar`,
    types: `Analysis AnalysisOptions CupLayout CupLayoutOptions Direction Field HeadphoneAnalysis LinePlot LocalisationAnswer
      LocalisationScores MapPlot Placement PlacementOptions ReportSection RigResponse Series
      SpeakerAnalysis`,
  },
  measure: {
    values: `analyzeEarTakes analyzeRecording findTakes judgeEarTake measuredSeparation measurementToSofa planSweeps
      separationAtEar sweepSignals`,
    types: `EarTake Measurement Recording SweepOptions SweepPlan Verdict`,
  },
};

const read = (path) => readFileSync(new URL(path, import.meta.url), "utf8");

it.each(Object.entries(PROMISED))("%s.ts exports what is promised, and no more", async (entry, promised) => {
  const [values, types] = [promised.values, promised.types].map((names) => names.split(/\s+/));
  // In Node, as a page that is rendered on a server imports it.
  expect(Object.keys(await import(/* @vite-ignore */ `./${entry}.ts`)).sort()).toEqual(values.sort());
  // Types leave no trace at run time, so the names are also read from the text.
  const source = read(`./${entry}.ts`).replace(/\/\*.*?\*\//gs, "");
  expect(source).not.toMatch(/^export (?!(type )?\{)/m);
  expect(source.match(/\w+(?=,| \})/g).sort()).toEqual([...values, ...types].sort());
});

it("offers those entries and two JSON files, so that nothing internal can be imported", () => {
  const entries = Object.keys(PROMISED).map((entry) => (entry === "index" ? "." : `./${entry}`));
  const { exports } = JSON.parse(read("../package.json"));
  expect(Object.keys(exports)).toEqual([...entries, "./rig.schema.json", "./package.json"]);
});
