// The comparison's own test. It is compiled with the releases' promises.
import type { Faults, None } from "./compatible.ts";

type Change<Old, New> = Faults<Old, New, "out", "f">;
type Says<Found, Fault> = [Found, Fault] extends [Fault, Found] ? never : ["expected", Fault, "found", Found];
type Echo<Value> = (value: Value) => Promise<Value>;
type Head = { model: "kemar" } | { model: "sphere"; radius: number };

export type Allowed = [
  None<Change<(options: { a?: 1 }) => void, (options: { a?: 1; b?: 1 }, more?: 1) => void>>,
  None<Change<() => { a: 1 }[], () => { a: 1; b: 1 }[]>>,
  None<Change<(a: number) => void, (a: number | string) => void>>,
  None<Change<Echo<{ head: Head }>, Echo<{ head: Head | { model: "average" } }>>>,
  None<Change<(listener: (a: { a: 1 }) => void) => void, (listener: (a: { a: 1; b: 1 }) => void) => void>>,
  None<Faults<Echo<{ a: 1 }>, Echo<{ a: 1; b: 1 }>, "out", "f", [{ a: 1 }, { a: 1; b: 1 }]>>,
];

export type Refused = [
  None<Says<Change<() => { a: 1; b?: 1 }, () => { a: 1 }>, "f's result.b is gone">>,
  None<Says<Change<() => { a: 1 }, () => { a?: 1 }>, "f's result.a may now be of another type">>,
  None<Says<Change<() => "a" | "b", () => string>, "f's result may now be of another type">>,
  None<Says<Change<(o: { a?: 1; b?: 1 }) => void, (o: { a?: 1 }) => void>, "f().0.b is gone">>,
  None<Says<Change<(o: { a?: 1 }) => void, (o: { a?: 1; b: 1 }) => void>, "f().0.b is now required">>,
  None<Says<Change<{ m(a: 1 | 2): void }, { m(a: 1): void }>, "f.m().0 has lost a type or a value">>,
  None<Says<Change<(a: 1) => void, (a: 1, b: 1) => void>, "f() takes another count">>,
  None<
    Says<Change<(a: readonly 1[]) => void, (a: 1[]) => void>, "f().0 has changed whether it is read-only">
  >,
  None<Says<Change<{ a: 1 }, { readonly a: 1 }>, "f.a is now read-only">>,
  None<Says<Change<() => { a: 1 }, () => Promise<{ a: 1 }>>, "f's result is another kind of thing">>,
];
