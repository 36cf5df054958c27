/** Equal steps along a line, in metres, or round an arc, in degrees, `distanceMetres` from the origin. */
export interface Row {
  stops: number[];
  distanceMetres: number;
}

export interface PlaceOptions {
  choose: number;
  band: [number, number][];
  line?: Row;
  arc?: Row;
  json?: boolean;
  output?: string;
}
