/** The page sends the face model's files (name → absolute URL) once, and then one picture at a time. */
export type FaceRequest = { files: Record<string, string> } | { picture: ImageBitmap };

/** One for each request. `matrix` is absent after loading, and for a picture with no face in it. */
export type FaceReply = { matrix?: number[] } | { fault: string };
