// Compares a released type with today's, and gives a sentence for each broken promise, or `never`.
// Plain assignability will not do: it lets a method narrow its parameters and an option vanish, and it refuses
// a new head model because `parseRig` gives back what it takes.

/** Whether values of the type go into the library or come out of it. */
type Flow = "in" | "out";
type Reversed<F> = F extends "in" ? "out" : "in";

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
type Unless<Holds, Fault> = Holds extends true ? never : Fault;
type Fits<A, B> = [A] extends [B] ? true : false;
type List = readonly unknown[];
type Callable = (...values: never) => unknown;
type Class = abstract new (...values: never) => unknown;
type RequiredKeys<T> = keyof { [K in keyof T as object extends Pick<T, K> ? never : K]: 0 };
type IsWritable<T, K extends keyof T> = Same<Pick<T, K>, { -readonly [Key in keyof Pick<T, K>]: T[Key] }>;

/**
 * `Made` is a union of [released, today's] for the types that a program only gets from the library and hands
 * back, such as `Rig`. Those may gain required keys although they are parameters.
 */
export type Faults<Old, New, F extends Flow, Path extends string, Made = never> = 0 extends 1 & (Old | New)
  ? `${Path} is any`
  : Same<Old, New> extends true
    ? never
    : [F, true] extends ["in", true extends HandedBack<Old, New, Made> ? true : false]
      ? never
      : LostMembers<Old, New, F, Path, Made> | (F extends "out" ? Surprises<Old, New, Path> : never);

/** An exported type may serve as either. The functions that use it hold it to its own flow. */
export type NamedFaults<Old, New, Path extends string, Made> = [Faults<Old, New, "in", Path>] extends [never]
  ? never
  : Faults<Old, New, "out", Path, Made>;

export type None<Fault extends never> = Fault;

type HandedBack<Old, New, Made> = Made extends [infer Then, infer Now]
  ? Same<Old, Then> extends true
    ? Fits<Now, New>
    : false
  : never;

/** A result may gain another name or another kind of object, but not, say, `undefined`. */
type Surprises<Old, New, Path extends string> = New extends Old
  ? never
  : Unless<
      New extends object
        ? HasAny<Old, object>
        : New extends string
          ? string extends New
            ? false
            : HasAny<Old, string>
          : false,
      `${Path} may now be of another type`
    >;
type HasAny<Union, Kind> = [Extract<Union, Kind>] extends [never] ? false : true;

type LostMembers<Old, New, F extends Flow, Path extends string, Made> = Old extends object
  ? HasAny<New, object> extends true
    ? NoneIfOneFits<Attempts<Old, Extract<New, object>, F, Path, Made>>
    : `${Path} is no longer an object`
  : // biome-ignore lint/suspicious/noConfusingVoidType: a function that gave nothing may give something.
    [F, Old] extends ["out", null | undefined | void]
    ? never
    : Unless<Fits<Old, New>, `${Path} has lost a type or a value`>;

type Attempts<Old, New, F extends Flow, Path extends string, Made> = New extends unknown
  ? [Same<Old, New> extends true ? never : ObjectFaults<Old, New, F, Path, Made>]
  : never;
type NoneIfOneFits<Tried extends [unknown]> = HasAny<Tried, [never]> extends true ? never : Tried[0];

type ObjectFaults<Old, New, F extends Flow, Path extends string, Made> = [Old, New] extends [
  (...values: infer OldValues) => infer OldResult,
  (...values: infer NewValues) => infer NewResult,
]
  ?
      | ItemFaults<OldValues, NewValues, Reversed<F>, `${Path}()`, Made>
      | Faults<OldResult, NewResult, F, `${Path}'s result`, Made>
  : [Old, New] extends [
        new (...values: infer OldValues) => infer A,
        new (...values: infer NewValues) => infer B,
      ]
    ? ItemFaults<OldValues, NewValues, Reversed<F>, `new ${Path}()`, Made> | Faults<A, B, F, Path, Made>
    : [Old, New] extends [Promise<infer A>, Promise<infer B>]
      ? Faults<A, B, F, Path, Made>
      : [Old, New] extends [List, List]
        ?
            | ItemFaults<Old, New, F, Path, Made>
            | (F extends "in" ? ReadonlyFault<Old, New, Path> : ReadonlyFault<New, Old, Path>)
        : HasAny<Old | New, Callable | Class | Promise<unknown> | List> extends true
          ? `${Path} is another kind of thing`
          : KeyFaults<Old, New, F, Path, Made>;

type ReadonlyFault<Given, Wanted, Path extends string> = Wanted extends unknown[]
  ? Unless<Fits<Given, unknown[]>, `${Path} has changed whether it is read-only`>
  : never;

type ItemFaults<Old, New, F extends Flow, Path extends string, Made> = [Old, New] extends [
  infer A extends List,
  infer B extends List,
]
  ?
      | (F extends "in" ? Unless<Fits<A["length"], B["length"]>, `${Path} takes another count`> : never)
      | (number extends A["length"] | B["length"]
          ? Faults<A[number], B[number], F, `${Path}[]`, Made>
          : EachKey<A, B, keyof A & `${number}`, F, Path, Made>)
  : never;

type KeyFaults<Old, New, F extends Flow, Path extends string, Made> =
  | EachKey<Old, New, keyof Old, F, Path, Made>
  | (F extends "in"
      ? `${Path}.${Exclude<RequiredKeys<New>, RequiredKeys<Old>> & string} is now required`
      : never);

type EachKey<Old, New, K, F extends Flow, Path extends string, Made> = K extends keyof Old & string
  ? K extends keyof New
    ?
        | Faults<Old[K], New[K], F, `${Path}.${K}`, Made>
        | ([F, IsWritable<Old, K>, IsWritable<New, K>] extends ["out", true, false]
            ? `${Path}.${K} is now read-only`
            : never)
    : `${Path}.${K} is gone`
  : never;
