/** An average adult head, and the distance from centre to ear that SOFA assumes. */
export const DEFAULT_HEAD_RADIUS_METRES = 0.09;

export const headRadiusMetres = (head: { model: string; radius?: number }): number =>
  head.radius ?? DEFAULT_HEAD_RADIUS_METRES;

/** In air at 20 °C, in metres a second. */
export const DEFAULT_SPEED_OF_SOUND = 343;
