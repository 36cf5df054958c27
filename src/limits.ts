/** Input past these limits is refused before memory is taken for it. */
export const LIMITS = {
  minSampleRateHz: 16_000,
  maxSampleRateHz: 192_000,
  maxDrivers: 128,
  maxListeners: 8,
  maxPathPlaces: 20_000,
  maxControlPoints: 1024,
  maxWebAudioChannels: 32,
  maxVolume: 1000,
  maxToleranceMetres: 0.5,
  maxDesignTaps: 65_536,
  maxDesignTotalTaps: 2 ** 23,
  /** Series terms, over all frequencies, kept for the sizes of cabinet in a rig: 256 MB. */
  maxCabinetTerms: 2 ** 24,
  maxRigCharacters: 1_000_000,
  maxPoseRows: 2_000_000,
  maxPoseBytes: 128 * 2 ** 20,
  maxPoseLineCharacters: 10_000,
  /** In all the sound files that one command streams: 64 MB of blocks. */
  maxStreamedChannels: 1024,
  /** In a SOFA variable that is not the responses: positions, delays, rates. */
  maxSofaTableValues: 2 ** 22,
  /** All the samples in a SOFA file, once inflated: 256 MB as float32. */
  maxSofaSamples: 2 ** 26,
  /** Of measured responses, which are resampled. */
  minResponseRateHz: 8000,
  maxResponseRateHz: 768_000,
  maxSofaMeasurements: 200_000,
  maxSofaFileBytes: 2 ** 30,
  maxConvolverInputs: 64,
  maxConvolverTaps: 2 ** 22,
  /** inputs × outputs × taps. */
  maxConvolverTotalTaps: 2 ** 25,
  maxTapMagnitude: 2 ** 32,
  maxCrossfadeFrames: 2 ** 22,
  maxRigFileBytes: 2 ** 22,
  maxResponseFrequencies: 10_000,
  minCupResponseHz: 5,
  maxCupResponseHz: 24_000,
  /** frequencies × control points × drivers. */
  maxCupResponseValues: 2 ** 21,
  minCupWallMetres: 0.0005,
  maxCupWallMetres: 0.02,
  /** Solved headphone acoustics, on disk or in the browser's storage. */
  maxCacheBytes: 256 * 2 ** 20,
  maxSweepSeconds: 20,
  maxSweptResponseSeconds: 4,
  /** channels × frames of a recording of sweeps: 1 GB as float32. */
  maxRecordingSamples: 2 ** 28,
  maxPlacementBands: 64,
  maxCameraScale: 4,
  maxCameraDistanceMetres: 5,
  cameraDiagonalDeg: [20, 150],
  maxTrackerMetres: 100,
  maxDatagramBytes: 4096,
  /** On each UDP port. OpenTrack sends 250. */
  maxPacketsPerSecond: 2000,
  maxUdpPorts: 16,
  maxTrackerClients: 32,
  maxPlayerClients: 8,
  maxMeshFileBytes: 2 ** 27,
  maxMeshTriangles: 500_000,
  /** Triangles in one boundary-element system, after decimation: 512 MB. */
  maxBoundaryElements: 8000,
} as const;
