import { EarfieldError } from "../errors.ts";
import type { Face, Mesh } from "../geometry/mesh.ts";
import type { Vector3 } from "../geometry/vector.ts";
import { LIMITS } from "../limits.ts";

const HEADER_BYTES = 65_536;
/** A float64 holds any whole number of this many. */
const EXACT_DIGITS = 15;
const TYPES = [
  [["char", "int8"], 1, "getInt8"],
  [["uchar", "uint8"], 1, "getUint8"],
  [["short", "int16"], 2, "getInt16"],
  [["ushort", "uint16"], 2, "getUint16"],
  [["int", "int32"], 4, "getInt32"],
  [["uint", "uint32"], 4, "getUint32"],
  [["float", "float32"], 4, "getFloat32"],
  [["double", "float64"], 8, "getFloat64"],
] as const;
type NumberType = (typeof TYPES)[number];

type NumberReader = (type: NumberType) => number;

interface Property {
  name: string;
  type: NumberType;
  /** There for a list. */
  countType?: NumberType;
}

interface Element {
  name: string;
  count: number;
  properties: Property[];
}

export const damagedMesh = (cause: string): EarfieldError =>
  new EarfieldError(`The mesh file is damaged: ${cause}. Export it again, as PLY or STL.`);

export function checkTriangleCount(count: number): void {
  if (count > LIMITS.maxMeshTriangles)
    throw new EarfieldError(
      `The mesh has more than ${LIMITS.maxMeshTriangles} triangles or vertices. Decimate it in a mesh editor: edges of 1 to 2 mm are plenty.`,
    );
}

function typeNamed(name: string): NumberType {
  const type = TYPES.find(([names]) => names.some((known) => known === name));
  if (!type) throw damagedMesh("a property has an unknown type");
  return type;
}

function elementsOf(header: string): Element[] {
  const elements: Element[] = [];
  for (const line of header.split(/[\r\n]+/)) {
    const [keyword, ...words] = line.trim().split(/\s+/);
    if (keyword === "element") {
      if (!/^\d+$/.test(words[1])) throw damagedMesh("an element has no count");
      checkTriangleCount(Number(words[1]) / (words[0] === "face" ? 1 : 3));
      if (elements.some(({ name }) => name === words[0])) throw damagedMesh("an element is declared twice");
      elements.push({ name: words[0], count: Number(words[1]), properties: [] });
    } else if (keyword === "property") {
      elements
        .at(-1)
        ?.properties.push(
          words[0] === "list"
            ? { name: words[3] ?? "", type: typeNamed(words[2]), countType: typeNamed(words[1]) }
            : { name: words[1] ?? "", type: typeNamed(words[0]) },
        );
    }
  }
  return elements.filter(({ properties }) => properties.length > 0);
}

/** Plain decimals are read straight from the bytes, several times faster than through strings, and as exactly. */
function wordReader(body: Uint8Array): () => number {
  const [space, minus, point, zero] = Array.from(" -.0", (character) => character.charCodeAt(0));
  const decoder = new TextDecoder();
  let at = 0;
  return () => {
    while (body[at] <= space) at++;
    if (at >= body.length) throw damagedMesh("it ends early");
    const start = at;
    if (body[at] === minus) at++;
    let digits = 0;
    let whole = 0;
    let scale = 1;
    for (; body[at] >= zero && body[at] < zero + 10; digits++) whole = 10 * whole + body[at++] - zero;
    if (body[at] === point)
      for (at++; body[at] >= zero && body[at] < zero + 10; digits++, scale *= 10)
        whole = 10 * whole + body[at++] - zero;
    if (digits > 0 && digits <= EXACT_DIGITS && !(body[at] > space))
      return (body[start] === minus ? -whole : whole) / scale;
    while (body[at] > space) at++;
    return Number(decoder.decode(body.subarray(start, at)));
  };
}

function numberReader(body: Uint8Array, format: string): NumberReader {
  if (format === "ascii") return wordReader(body);
  const view = new DataView(body.buffer, body.byteOffset, body.byteLength);
  let at = 0;
  return ([, bytes, getter]) => {
    at += bytes;
    if (at > body.length) throw damagedMesh("it ends early");
    return view[getter](at - bytes, format === "binary_little_endian");
  };
}

const listsCorners = (element: Element, { name }: Property): boolean =>
  element.name === "face" && name.startsWith("vertex_ind");

function readLength({ countType }: Property, read: NumberReader): number {
  const length = countType ? read(countType) : 1;
  checkTriangleCount(length);
  return length;
}

/** Up to just past the limit. The header counts polygons, and counting their triangles is far quicker than keeping them. */
function countTriangles(elements: Element[], read: NumberReader): number {
  let triangles = 0;
  for (const element of elements) {
    const { count, properties } = element;
    const corners = properties.map((property) => listsCorners(element, property));
    for (let item = 0; item < count && triangles <= LIMITS.maxMeshTriangles; item++) {
      for (let at = 0; at < properties.length; at++) {
        const length = readLength(properties[at], read);
        if (corners[at] && length > 2) triangles += length - 2;
        for (let value = 0; value < length; value++) read(properties[at].type);
      }
    }
    if (triangles > LIMITS.maxMeshTriangles) break;
  }
  return triangles;
}

function readElements(elements: Element[], read: NumberReader): Mesh {
  const vertices: Vector3[] = [];
  const faces: Face[] = [];
  for (const element of elements) {
    for (let item = 0; item < element.count; item++) {
      const place: [number, number, number] = [Number.NaN, Number.NaN, Number.NaN];
      for (const property of element.properties) {
        const { name, type } = property;
        const values: number[] = [];
        const length = readLength(property, read);
        while (values.length < length) values.push(read(type));
        if (name === "x" || name === "y" || name === "z") place["xyz".indexOf(name)] = values[0];
        if (!listsCorners(element, property)) continue;
        for (let last = 2; last < length; last++) faces.push([values[0], values[last - 1], values[last]]);
      }
      if (element.name === "vertex") vertices.push(place);
    }
  }
  return { vertices, faces };
}

/** ASCII or binary of either byte order. Polygons become fans of triangles, and other properties are skipped. */
export function decodePly(bytes: Uint8Array): Mesh {
  // One character for each byte, so that the header's length is the body's offset.
  const start = Array.from(bytes.subarray(0, HEADER_BYTES), (byte) => String.fromCharCode(byte)).join("");
  const end = /^end_header[ \t]*(\r\n|\n|\r)/m.exec(start);
  const format = /^format\s+(ascii|binary_little_endian|binary_big_endian)/m.exec(start);
  if (!end || !format) throw damagedMesh("its PLY header is incomplete");
  const body = bytes.subarray(end.index + end[0].length);
  const elements = elementsOf(start.slice(0, end.index));
  checkTriangleCount(countTriangles(elements, numberReader(body, format[1])));
  return readElements(elements, numberReader(body, format[1]));
}
